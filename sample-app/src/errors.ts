import { ClientError, defineErrors } from 'nestjs-rescue';

/** The API's own errors. A wrong name or a missing parameter does not compile. */
export const Errors = defineErrors({
  SongUnreleased: { status: 409, message: '%{title} has not been released yet', internalCode: 1001 },
});

/** Plain errors know nothing of HTTP. `ApplicationController` says what becomes of this one. */
export class PremiumOnlyError extends Error {
  constructor(readonly feature: string) {
    super(`${feature} needs the premium plan`);
  }
}

export function upgradeOffer(feature: string): ClientError {
  return new ClientError({
    status: 402,
    code: 'premium_only',
    detail: 'This needs the premium plan',
    meta: { feature },
  });
}
