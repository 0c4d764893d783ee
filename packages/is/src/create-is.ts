import { checkOptions } from '../../core/src/index.ts';
import { basicChecks } from './basic-checks.ts';
import { boundedChecks } from './bounded-checks.ts';
import { allOf, arrayOf, instanceOf, literal, matches, maybe, oneOf } from './combined-checks.ts';
import { objectWithProps } from './object-check.ts';
import { createValid, levelOf, type IsConfig, type Valid } from './valid.ts';

const factories = { objectWithProps, oneOf, allOf, maybe, arrayOf, literal, matches, instanceOf };

type Checks = typeof basicChecks & typeof boundedChecks & typeof factories;

/** The argument checks, with `valid` to run them and `config` to say what a failure does. */
export interface Is extends Checks {
  config: IsConfig;
  valid: Valid;
}

/** Makes an `is` with a config of its own. */
export function createIs(config: IsConfig = {}): Is {
  checkOptions('createIs', config, ['log', 'logLevel', 'throw']);
  levelOf(config);
  const members = { ...basicChecks, ...boundedChecks, ...factories, valid: undefined, config: undefined };
  // A second spread, because an object that grew this many properties one by one is slow to read.
  const instance = { ...members } as unknown as Is;
  instance.config = { log: console, logLevel: 'WARN', throw: false, ...config };
  instance.valid = createValid(instance);
  return instance;
}

/** The shared instance. It stays active in production. */
export const is: Is = /* @__PURE__ */ createIs();
