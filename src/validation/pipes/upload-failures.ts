import { FileTypeValidator, MaxFileSizeValidator, type FileValidator } from '@nestjs/common';
import type { Failure } from '../../errors/failure.js';
import { maxSizeOf, refusalOf } from '../../nest/parse-pipe-causes.js';
import { uploadFieldsOf } from '../../nest/upload-fields.js';
import { dependingOnRoute } from '../../routing/route-entries.js';
import { perRoute } from '../../routing/route.js';
import { isNil, isObject, nonEmptyString, type Dictionary } from '../../support/objects.js';
import { BLANK, counted, INVALID, type Problem } from '../values/problems.js';
import { located } from './pipe-failures.js';

// Not the one about a missing buffer, which tells the author what to set up.
const STOCK_MESSAGE = /^File is required$|^Validation failed \((?:current file|expected (?:size|type)|file type could)/;

/** `undefined` where a file in any of several fields would do. */
export const uploadFieldOf = perRoute((route) => {
  const fields = new Set([route.controller.type, route.handler].flatMap(uploadFieldsOf));
  return fields.size === 1 ? [...fields][0] : undefined;
});

export function fileProblem(validator: FileValidator | undefined): Problem {
  if (validator instanceof MaxFileSizeValidator) return counted('too_large', maxSizeOf(validator));
  return validator instanceof FileTypeValidator ? { code: 'invalid_file_type' } : INVALID;
}

/** Gives the failure of a `ParseFilePipe` its field and code. The upload is one file, a list, or lists by field. */
export function locateUpload(failure: Failure, upload: unknown, name: string | undefined): Failure {
  // Without a field, Nest's own sentence says more than one about the whole body.
  const at = (problem: Problem, field: string | undefined) =>
    located(failure, problem, { path: field ? [field] : [] }, field ? STOCK_MESSAGE : undefined);

  if (isNil(upload) || (isObject(upload) && Object.keys(upload).length === 0)) {
    const entries = at(BLANK, name).entries.map((entry, index) =>
      dependingOnRoute(entry, (route) => at(BLANK, name ?? uploadFieldOf(route)).entries[index]),
    );
    return { ...failure, entries };
  }
  const files = [upload, ...Object.values(upload as Dictionary)].flat().filter(isObject);
  const refused = files.filter(refusalOf);
  // Before Nest 12 the files are checked side by side, so several may have failed.
  const file = refused.find((one) => refusalOf(one)!.message === failure.entries[0].detail) ?? refused.at(0);
  const field = name ?? [file, ...files].map((one) => nonEmptyString(one?.fieldname)).find(Boolean);
  return at(fileProblem(refusalOf(file)?.validator), field);
}
