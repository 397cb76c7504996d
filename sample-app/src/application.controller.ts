import { Rescue, type ClientError } from 'nestjs-rescue';
import { PremiumOnlyError, upgradeOffer } from './errors.js';

/** Every controller that extends this one inherits its handlers. */
export abstract class ApplicationController {
  @Rescue(PremiumOnlyError)
  protected offerUpgrade({ feature }: PremiumOnlyError): ClientError {
    return upgradeOffer(feature);
  }
}
