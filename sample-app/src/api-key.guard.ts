import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import type { IncomingMessage } from 'node:http';

/** `rescueResponses` gives it its status. Its `reason` becomes the detail. */
export class ApiKeyError extends Error {
  constructor(readonly reason = 'Send a valid key in the header X-Api-Key') {
    super('API key refused');
  }
}

@Injectable()
export class ApiKeyGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    const { headers } = context.switchToHttp().getRequest<IncomingMessage>();
    if (headers['x-api-key'] !== (process.env.API_KEY ?? 'demo')) throw new ApiKeyError();
    return true;
  }
}
