export { wsErrors, type WsErrorsOptions } from './ws-errors.js';
