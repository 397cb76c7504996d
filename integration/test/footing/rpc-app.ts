import { boot } from './boot.js';
import { Controller } from '@nestjs/common';
import { MessagePattern, Payload, Transport } from '@nestjs/microservices';

export function answersOf(adapter, { hasModule }) {
  @Controller()
  class Songs {
    @MessagePattern('title') title(@Payload() title: string) {
      return title;
    }
  }
  const load = async () => (await import('nestjs-rescue/microservices')).rpcErrors();
  return boot(adapter, { controllers: [Songs] }, hasModule ? load : undefined, (app) =>
    app.connectMicroservice({ transport: Transport.TCP, options: { host: '127.0.0.1', port: 0 } }).listen(),
  );
}
