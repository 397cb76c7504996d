// What the transports use of their optional peers. The packages are installed only in integration/: Nest loads
// @nestjs/microservices and @nestjs/websockets into every app where it finds them, and the main suite runs on each Nest.

declare module '@nestjs/microservices' {
  import type { Observable } from 'rxjs';

  export class BaseRpcExceptionFilter {
    handleUnknownError(exception: unknown, status: string): Observable<never>;
  }
  export class RpcException extends Error {
    getError(): unknown;
  }
  export class NestMicroservice {}
  export interface Server {
    getHandlers(): Map<string, unknown>;
  }
  export class KafkaContext {
    getMessage(): { headers?: object };
  }
  export class MqttContext {
    getPacket(): { properties?: { userProperties?: object } };
  }
  export class NatsContext {
    getHeaders(): Iterable<[string, unknown]> | undefined;
  }
  export class RmqContext {
    getMessage(): { properties: { headers?: object } };
  }
}

declare module '@nestjs/microservices/constants.js' {
  export const PATTERN_METADATA: string;
}

declare module '@nestjs/microservices/context/exception-filters-context.js' {
  export class ExceptionFiltersContext {}
}

declare module '@nestjs/microservices/context/rpc-context-creator.js' {
  export class RpcContextCreator {}
}

declare module '@nestjs/websockets' {
  export class BaseWsExceptionFilter {
    handleError(client: { emit(event: string, data: unknown): void }, exception: unknown, cause: object): void;
  }
  export class WsException extends Error {
    getError(): unknown;
  }
}

declare module '@nestjs/websockets/constants.js' {
  export const GATEWAY_METADATA: string;
  export const MESSAGE_MAPPING_METADATA: string;
}

declare module '@nestjs/websockets/context/exception-filters-context.js' {
  export class ExceptionFiltersContext {}
}

declare module '@nestjs/websockets/context/ws-context-creator.js' {
  export class WsContextCreator {}
}

declare module '@nestjs/graphql' {
  interface ClassMetadata {
    properties?: { name: string; schemaName: string; typeFn(): unknown }[];
  }
  export class AbstractGraphQLDriver {}
  export const TypeMetadataStorage: {
    getInputTypeMetadataByTarget(type: object): ClassMetadata | undefined;
    getArgumentsMetadataByTarget(type: object): ClassMetadata | undefined;
  };
}

declare module 'graphql' {
  export interface GraphQLResolveInfo {
    fieldName: string;
    fieldNodes: readonly object[];
    parentType: { name: string };
    path: object;
  }
  export type GraphQLFieldResolver = (
    source: unknown,
    args: object,
    context: unknown,
    info: GraphQLResolveInfo,
  ) => unknown;
  export type GraphQLTypeResolver = (
    value: unknown,
    context: unknown,
    info: GraphQLResolveInfo,
    type: object,
  ) => unknown;
  export interface GraphQLField {
    type: object;
    resolve?: GraphQLFieldResolver;
    subscribe?: GraphQLFieldResolver;
  }
  export interface GraphQLSchema {
    getTypeMap(): Record<string, object>;
  }
  export class GraphQLError extends Error {
    constructor(
      message: string,
      options: { nodes?: readonly object[]; path?: (string | number)[]; extensions: object },
    );
  }
  export const defaultFieldResolver: GraphQLFieldResolver;
  export function getNullableType(type: object): object;
  export function isAbstractType(type: object): type is { resolveType?: GraphQLTypeResolver };
  export function isIntrospectionType(type: object): boolean;
  export function isListType(type: object): boolean;
  export function isObjectType(type: object): type is { getFields(): Record<string, GraphQLField> };
  export function responsePathAsArray(path: object): (string | number)[];
}
