export { databaseErrors, type DatabaseErrorsOptions } from './database-errors.js';
