// Makes the same three mistakes over HTTP, GraphQL and TCP, and prints the entries of each answer.
import { ClientProxyFactory } from '@nestjs/microservices';
import type { ErrorEntry } from 'nestjs-rescue';
import { firstValueFrom } from 'rxjs';
import { HOST, PORT, TCP } from './addresses.js';

interface Failure {
  errors: ErrorEntry[];
}

const client = ClientProxyFactory.create(TCP);

async function http<Body = Failure>(path: string, body?: object): Promise<Body> {
  const post = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) };
  return (await (await fetch(`http://${HOST}:${PORT}${path}`, body && post)).json()) as Body;
}

async function graphql(query: string): Promise<Failure> {
  return (await http<{ errors: { extensions: Failure }[] }>('/graphql', { query })).errors[0].extensions;
}

function tcp(pattern: string, data: unknown): Promise<Failure> {
  return firstValueFrom(client.send<never>(pattern, data)).catch((error: Failure) => error);
}

function print(title: string, answers: Record<string, Failure>): void {
  console.log(title);
  for (const [transport, { errors }] of Object.entries(answers))
    for (const { status, pointer, code, detail } of errors)
      console.log(`  ${transport.padEnd(8)}${status} ${pointer} ${code}: ${detail}`);
}

for (const [title, id] of Object.entries({ 'A song that does not exist': 7, 'A bug in the service': 13 })) {
  print(title, {
    HTTP: await http(`/songs/${id}`),
    GraphQL: await graphql(`{ song(id: ${id}) { title } }`),
    TCP: await tcp('songs.find', id),
  });
}
print('A title that is too short', {
  HTTP: await http('/songs', { title: 'a' }),
  GraphQL: await graphql('mutation { addSong(input: { title: "a" }) { id } }'),
  TCP: await tcp('songs.add', { title: 'a' }),
});
await client.close();
