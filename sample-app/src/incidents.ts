import { Controller, Get, Injectable } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { ErrorReporter, type ReportContext, type Reporter } from 'nestjs-rescue';

/** A reporter hears of each 5xx, and of what `ErrorReporter` is told. A real one would pass the error to a tracker such as Sentry. */
@Injectable()
export class IncidentLog implements Reporter {
  latest: ReportContext[] = [];

  report(_error: unknown, context: ReportContext): void {
    this.latest = [context, ...this.latest].slice(0, 10);
  }
}

@Controller()
@ApiExcludeController()
export class IncidentsController {
  constructor(
    private readonly log: IncidentLog,
    private readonly errors: ErrorReporter,
  ) {}

  @Get('incidents')
  list(): ReportContext[] {
    return this.log.latest;
  }

  /** Fails on purpose. Open it in a browser for the debug page. */
  @Get('charts')
  charts(): unknown {
    return this.parseFeed('<html>Down for maintenance</html>');
  }

  /** The same bug, where the answer can do without the feed: it is reported, and the request goes on. */
  @Get('home')
  home(): unknown {
    return { charts: this.errors.handle(() => this.charts(), { fallback: () => [] }) };
  }

  private parseFeed(feed: string): unknown {
    try {
      return JSON.parse(feed);
    } catch (cause) {
      throw new Error("This week's chart feed could not be read", { cause });
    }
  }
}
