export { rpcErrors } from './rpc-errors.js';
