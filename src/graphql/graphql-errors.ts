import { hookResolvers } from '../nest/graphql-handlers.js';
import { refuseRescueOn } from '../transports/call-rescue.js';
import { CallValidation } from '../transports/call-validation.js';
import type { ErrorsTransport } from '../ways/transports.options.js';
import { FieldErrors } from './field-errors.js';
import { guardContext, httpRequestOf } from './guard-context.js';
import { guardSchema } from './guard-schema.js';

/** Answers the errors of GraphQL's fields and validates resolvers' arguments, on Apollo and Mercurius. */
export function graphqlErrors(): ErrorsTransport {
  return {
    name: 'graphqlErrors',
    attach(app) {
      const errors = new FieldErrors(app);
      const validation = new CallValidation(app, {
        hasSchema: true,
        requestOf: ([, , context]) => httpRequestOf(context),
        onParameters: (handler, parameters) => errors.noteParameters(handler, parameters),
      });
      let check: (() => void) | undefined;
      const beforeInit = () => {
        check = hookResolvers(app.modules, {
          fail: (caught) => errors.passFilters(caught),
          bind: validation.bind,
          prepared(handler, callback, isScoped) {
            refuseRescueOn(handler);
            return isScoped ? errors.noting(handler, callback) : callback;
          },
          async start(options, fields, start) {
            const guard = () => guardSchema(options, (error, place) => errors.answer(error, place, fields));
            // A driver may copy the schema as it starts, and may add resolvers to it, such as Mercurius's loaders.
            guard();
            options.context &&= guardContext(options.context, (error, caller) => errors.answerContext(error, caller));
            await start(options);
            guard();
          },
        });
      };
      return {
        beforeInit,
        afterInit() {
          check?.();
          validation.pipeChanges.warnAtBoot();
        },
      };
    },
  };
}
