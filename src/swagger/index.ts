export { ApiErrors } from './api-errors.decorator.js';
export { createVersionedDocuments } from './versioned-documents.js';
