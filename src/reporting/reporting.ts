import { toCallable } from '../nest/callable.js';
import type { Container } from '../nest/container.js';
import { attempt } from '../support/callbacks.js';
import { isObject } from '../support/objects.js';
import { causeChain } from '../support/thrown.js';
import type { ReportContext, Reporter } from './reporters.js';
import type { ReportingSettings } from './reporting.options.js';

/** Who has reported an error: a failed request, or the app's own code through `ErrorReporter`. */
type Source = 'request' | 'app';

const byApp = new WeakMap<ReportingSettings, Reporting>();

/** One app's requests and its `ErrorReporter` share it, so that each knows what the other has reported. */
export function reportingFor(settings: ReportingSettings, container: Container): Reporting {
  if (!byApp.has(settings)) byApp.set(settings, new Reporting(settings, container));
  return byApp.get(settings)!;
}

/** Where one app's errors go, with or without a request. */
export class Reporting {
  readonly logClientErrors: boolean;
  private reporters: Reporter[];
  private readonly sources = new WeakMap<object, Source>();
  /** What the reporters that are classes have missed, until they exist. */
  private backlog?: ((reporter: Reporter) => void)[];
  private starting?: Promise<void>;
  private isTelling = false;

  constructor(
    private readonly settings: ReportingSettings,
    private readonly container: Container,
  ) {
    this.logClientErrors = settings.logClientErrors;
    this.reporters = settings.reporters.flatMap((option) => readyReporter(option) ?? []);
    if (this.reporters.length < settings.reporters.length) this.backlog = [];
  }

  /** Instantiates the reporters that are classes. It is a later step, because they may depend on `ErrorReporter`. */
  start(): Promise<void> {
    return (this.starting ??= this.instantiate());
  }

  /**
   * Whether an error is yet to be reported, which from now on it and its causes are not. Two requests that fail with
   * one object, such as a remembered rejection, are still two incidents.
   */
  claim(error: unknown, source: Source): boolean {
    const earlier = isObject(error) ? this.sources.get(error) : undefined;
    if (earlier === 'app' || (earlier && source === 'app')) return false;
    for (const link of causeChain(error)) if (isObject(link) && !this.sources.has(link)) this.sources.set(link, source);
    return true;
  }

  /** Each reporter gets a context of its own. What a reporter reports meanwhile is not passed on, as it could never end. */
  tell(error: unknown, context: () => ReportContext): void {
    if (this.isTelling) return;
    const deliver = (reporter: Reporter) => {
      this.isTelling = true;
      attempt('A reporter', () => reporter.report(error, context()));
      this.isTelling = false;
    };
    this.backlog?.push(deliver);
    this.reporters.forEach(deliver);
  }

  private async instantiate(): Promise<void> {
    const options = this.settings.reporters;
    const all = await Promise.all(options.map((option) => toCallable<Reporter>(option, 'report', this.container)));
    const { backlog = [] } = this;
    this.backlog = undefined;
    this.reporters = all;
    for (const reporter of all.filter((_, index) => !readyReporter(options[index])))
      for (const deliver of backlog) deliver(reporter);
  }
}

/** A function or an instance needs no injector, so it also hears of errors during the boot. */
function readyReporter(option: ReportingSettings['reporters'][number]): Reporter | undefined {
  if (typeof option !== 'function') return option;
  const isClass = /^class\b/.test(Function.prototype.toString.call(option)) || 'report' in Object(option.prototype);
  return isClass ? undefined : ({ report: option } as Reporter);
}
