export { graphqlErrors } from './graphql-errors.js';
