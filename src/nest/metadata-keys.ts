import * as constants from '@nestjs/common/constants.js';
import { exported } from './footing.js';

export const FILTER_CATCH_EXCEPTIONS = exported(constants, 'FILTER_CATCH_EXCEPTIONS');
export const HOST_METADATA = exported(constants, 'HOST_METADATA');
export const HTTP_CODE_METADATA = exported(constants, 'HTTP_CODE_METADATA');
export const METHOD_METADATA = exported(constants, 'METHOD_METADATA');
export const MODULE_PATH = exported(constants, 'MODULE_PATH');
export const PARAMTYPES_METADATA = exported(constants, 'PARAMTYPES_METADATA');
export const PATH_METADATA = exported(constants, 'PATH_METADATA');
export const PIPES_METADATA = exported(constants, 'PIPES_METADATA');
export const PROPERTY_DEPS_METADATA = exported(constants, 'PROPERTY_DEPS_METADATA');
export const RENDER_METADATA = exported(constants, 'RENDER_METADATA');
export const ROUTE_ARGS_METADATA = exported(constants, 'ROUTE_ARGS_METADATA');
export const SELF_DECLARED_DEPS_METADATA = exported(constants, 'SELF_DECLARED_DEPS_METADATA');
export const SSE_METADATA = exported(constants, 'SSE_METADATA');
export const VERSION_METADATA = exported(constants, 'VERSION_METADATA');
