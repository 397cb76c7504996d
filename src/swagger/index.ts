export { ApiErrors } from './api-errors.decorator.js';
export { createVersionedDocuments, type VersionedDocumentOptions } from './versioned-documents.js';
