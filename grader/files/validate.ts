import type { ErrorObject, ValidateFunction } from 'ajv';
import { UsageError } from '../../harness/usage-error';

function inWords({ instancePath, keyword, params, message, parentSchema, data }: ErrorObject): string {
  const path = instancePath.slice(1).replaceAll('/', '.') || 'the file';
  const was = `, but is ${JSON.stringify(data).slice(0, 60)}`;
  switch (keyword) {
    case 'additionalProperties': {
      const allowed = Object.keys(parentSchema?.properties as object).filter((key) => key !== '$schema');
      return `${path} has the unknown key "${String(params.additionalProperty)}". Allowed: ${allowed.join(', ')}`;
    }
    case 'enum':
      return `${path} must be one of ${(params.allowedValues as unknown[]).map((value) => JSON.stringify(value)).join(', ')}${was}`;
    case 'const':
      return `${path} must be ${JSON.stringify(params.allowedValue)}${was}`;
    case 'pattern':
      return `${path} must look like ${JSON.stringify((parentSchema?.examples as unknown[])[0])}${was}`;
    case 'required':
      return `${path} needs the key "${String(params.missingProperty)}"`;
    default:
      return `${path} ${message}${was}`;
  }
}

/** A function that returns valid data, and otherwise throws a UsageError that lists each wrong value by its path. */
export function validator<T>(validate: ValidateFunction): (data: unknown, file: string) => T {
  return (data, file) => {
    if (validate(data)) return data as T;
    const problems = (validate.errors ?? []).slice(0, 10).map((error) => `\n  ${inWords(error)}.`);
    throw new UsageError(`${file} is not valid:${problems.join('')}`);
  };
}
