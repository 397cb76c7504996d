import { ClientError, Rescue } from 'nestjs-rescue';
import { PremiumOnlyError } from './errors.js';

/** Every controller that extends this one inherits its handlers. */
export abstract class ApplicationController {
  @Rescue(PremiumOnlyError)
  protected offerUpgrade({ feature }: PremiumOnlyError): ClientError {
    return new ClientError({
      status: 402,
      code: 'premium_only',
      detail: 'This needs the premium plan',
      meta: { feature },
    });
  }
}
