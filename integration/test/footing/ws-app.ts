import { boot } from './boot.js';
import { MessageBody, SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';

export function answersOf(adapter, { hasModule }) {
  @WebSocketGateway()
  class Songs {
    @SubscribeMessage('title') title(@MessageBody() title: string) {
      return title;
    }
  }
  const load = async () => (await import('nestjs-rescue/websockets')).wsErrors();
  return boot(adapter, { providers: [Songs] }, hasModule ? load : undefined);
}
