import type { Draft } from '../errors/entry.js';
import { addHints, settleStrays } from '../hints/hint-delivery.js';
import { codePhrase } from '../i18n/phrase.js';
import type { Settings } from '../options/settings.js';
import type { Exchange } from '../platform/exchange.js';
import type { RouteParameter } from '../platform/nest-parameters.js';
import { isNil } from '../support/objects.js';
import { validateDto, validateDtos } from './dtos/dto.js';
import { Cursor, Findings } from './findings.js';
import { WRONG_TYPE } from './problems.js';
import { isAbsentBody, isForm, isJsonSentAsForm, refuseUnparsedBody } from './request-body.js';
import { validateSchema } from './schemas/standard-schema.js';
import { isBodyObject, type Target } from './targets.js';
import { fromText, hasType, type TextType } from './text/text-values.js';

export interface CheckedParameter {
  parameter: RouteParameter;
  target: Target;
  /** The top-level keys that the handler's other parameters take from the same source. */
  siblingKeys: string[];
}

/** Validates all the parameters of one handler together, so that a client learns of every mistake at once. */
export class RequestValidator {
  private readonly bodyTargets: Target[];

  constructor(
    private readonly parameters: CheckedParameter[],
    private readonly settings: Settings,
  ) {
    this.bodyTargets = parameters.map(({ target }) => target).filter(isBodyObject);
  }

  /** Leaves the results in `exchange.arguments`. Returns a promise only where a rule is asynchronous. */
  validate(exchange: Exchange): void | Promise<void> {
    const findings = new Findings(this.settings.validation);
    const takesBody = this.bodyTargets.length > 0;
    if (takesBody)
      refuseUnparsedBody(
        exchange,
        this.bodyTargets.every(({ kind }) => kind === 'schema'),
      );

    const inputs = this.parameters.map((checked) => this.read(checked, exchange, findings));
    if (takesBody && isForm(exchange) && isJsonSentAsForm(exchange)) {
      // Its keys are the submitted values, which belong in no hint or log.
      findings.strays.hideBody(codePhrase('json_as_form'));
      addHints(exchange, [codePhrase('json_as_form')], this.settings.languages);
    }

    const results: unknown[] = (exchange.arguments = []);
    for (const { index, target, value, cursor } of inputs) {
      if (target.kind === 'schema') validateSchema(target.schema, value, cursor, (result) => (results[index] = result));
      else if (target.kind === 'scalar') results[index] = convertScalar(target.text, value, cursor);
      else if (target.kind === 'array') results[index] = validateDtos(target.type, value, cursor);
      else results[index] = validateDto(target.type, isAbsentBody(value, exchange) ? {} : value, cursor);
    }

    const conclude = (drafts: Draft[]) => {
      settleStrays(findings, exchange, this.settings);
      if (drafts.length > 0) throw findings.toError(drafts);
    };
    const drafts = findings.settle();
    return Array.isArray(drafts) ? conclude(drafts) : drafts.then(conclude);
  }

  private read({ parameter, target, siblingKeys }: CheckedParameter, exchange: Exchange, findings: Findings) {
    const { source, name } = target;
    const value = parameter.extractValue(exchange.request, exchange.response, undefined);
    const cursor = new Cursor(
      findings,
      name ? [name] : [],
      source === 'body' ? undefined : source,
      source !== 'body' || isForm(exchange),
      siblingKeys,
    );
    if (target.kind !== 'scalar') cursor.refuseDeepNesting(value);
    return { index: parameter.index, target, value, cursor };
  }
}

/** TypeScript does not record whether a parameter is optional, so a missing one passes. */
function convertScalar(text: TextType, given: unknown, cursor: Cursor): unknown {
  if (!cursor.isText || isNil(given)) return given;
  if (given === '' && text.type !== 'string') return undefined;
  const value = fromText(given, text);
  const type = text.type ?? 'array';
  if (!hasType(value, type)) cursor.report(WRONG_TYPE[type]);
  return value;
}
