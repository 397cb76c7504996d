import createClient from 'openapi-fetch';
// Generated from /docs/v2-json, as the README says.
import type { components, paths } from './api.js';

/** Says what became of a new artist. A code that the route gains, or a misspelt one, stops the compiler. */
export async function addArtist(baseUrl: string, body: components['schemas']['CreateArtistDto']): Promise<string> {
  const { error } = await createClient<paths>({ baseUrl }).POST('/artists', { body });
  if (!error) return `Added ${body.name}`;

  const { code, pointer, detail } = error.errors[0];
  switch (code) {
    case 'taken':
      return `We know ${body.name} already`;
    case 'blank':
      return `Fill in ${pointer}`;
    case 'inclusion':
    case 'invalid':
    case 'not_a_string':
    case 'too_long':
      return detail;
    case 'bad_request':
    case 'invalid_encoding':
    case 'invalid_json':
    case 'not_an_object':
    case 'payload_too_large':
    case 'too_deep':
    case 'unsupported_media_type':
      return 'This client has a bug';
    case 'internal_server_error':
      return 'Try again later';
    default:
      return code satisfies never;
  }
}
