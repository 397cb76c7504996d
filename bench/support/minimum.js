// The least that gives the module's answer to a thrown 404: no negotiation, no classification and no log.

const HEADERS = { 'content-type': 'application/json; charset=utf-8', vary: 'Accept' };

const SEND = {
  express: (response, status, body) =>
    response.writeHead(status, { ...HEADERS, 'content-length': Buffer.byteLength(body) }).end(body),
  fastify: (reply, status, body) => reply.code(status).headers(HEADERS).send(body),
};

export function minimumFilter(platform) {
  const send = SEND[platform];
  return {
    catch(error, host) {
      const status = error.getStatus();
      const errors = [{ status, pointer: 'base', code: 'not_found', detail: error.message }];
      send(host.getArgByIndex(1), status, JSON.stringify({ errors }));
    },
  };
}
