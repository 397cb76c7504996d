/** Every code that the mapper can give. `isOptIn` marks those that it gives only with the option `invalidValues`. */
export const DATABASE_CODES = {
  not_found: { status: 404, isOptIn: false },
  taken: { status: 409, isOptIn: false },
  required: { status: 422, isOptIn: false },
  restricted: { status: 409, isOptIn: false },
  blank: { status: 422, isOptIn: false },
  stale: { status: 409, isOptIn: false },
  invalid: { status: 422, isOptIn: true },
  too_long: { status: 422, isOptIn: true },
  conflict: { status: 409, isOptIn: true },
} as const;

export type DatabaseCode = keyof typeof DATABASE_CODES;
