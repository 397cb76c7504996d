import { WsAdapter } from '@nestjs/platform-ws';
import { EventEmitter, once } from 'node:events';
import { io } from 'socket.io-client';
import { WebSocket } from 'ws';

/** The real client of each adapter. `ask` sends a message and returns the next event, as `{ event, data }`. */
export const ADAPTERS = {
  'socket.io': {
    async connect(port: number, headers = {}) {
      const socket = io(`http://127.0.0.1:${port}`, {
        transports: ['websocket'],
        reconnection: false,
        extraHeaders: headers,
      });
      const events = new EventEmitter();
      socket.onAny((event, data) => events.emit('event', { event, data }));
      await once(socket as never, 'connect');
      const sendJson = (event, json) => socket.io.engine.write(`2["${event}",${json}]`);
      return clientOf(socket, events, sendJson);
    },
  },
  ws: {
    setup: (app) => app.useWebSocketAdapter(new WsAdapter(app)),
    async connect(port: number, headers = {}) {
      const socket = new WebSocket(`ws://127.0.0.1:${port}`, { headers });
      const events = new EventEmitter();
      socket.on('message', (text) => events.emit('event', JSON.parse(text)));
      await once(socket, 'open');
      return clientOf(socket, events, (event, json) => socket.send(`{"event":"${event}","data":${json}}`));
    },
  },
};

function clientOf(socket, events: EventEmitter, sendJson) {
  const askJson = async (event: string, json: string, wait = 15_000) => {
    sendJson(event, json);
    return (await once(events, 'event', { signal: AbortSignal.timeout(wait) }))[0];
  };
  return {
    socket,
    askJson,
    ask: (event, data = null, wait?) => askJson(event, JSON.stringify(data), wait),
    close: () => socket.close(),
  };
}
