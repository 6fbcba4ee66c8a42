import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { catalog } from '../../harness/catalog/catalog';
import { LATEST_EDITION } from '../../harness/referee/rulebook';
import { UsageError } from '../../harness/usage-error';
import { checksOf, pointsOf } from '../course/rubric';
import { readKitFile } from '../files/kit';
import { Output } from '../files/output';
import { asJson } from '../files/write';
import { githubWorkflow } from '../platforms/github';
import { kitPackageFile } from './bundles';

/** The schema with this kit's exercises and parts spelled out, so that an editor can offer them. */
function schemaForEditors(): object {
  const schema = JSON.parse(readKitFile('grader/course/course.schema.json')) as {
    properties: { exercises: { additionalProperties: { properties: object } } };
  };
  const { exercises } = schema.properties;
  const choice = exercises.additionalProperties;
  const properties = catalog().map(({ id, title, parts }) => {
    const byId = parts.map((part) => [
      part.id,
      {
        description: `${part.title}. 0 leaves it out.`,
        type: 'number',
        minimum: 0,
        default: pointsOf(part.checks),
      },
    ]);
    const own = {
      type: 'object',
      additionalProperties: false,
      properties: Object.fromEntries(byId) as object,
    };
    return [id, { ...choice, description: title, properties: { ...choice.properties, parts: own } }];
  });
  return {
    ...schema,
    properties: {
      ...schema.properties,
      exercises: {
        ...exercises,
        additionalProperties: false,
        properties: Object.fromEntries(properties) as object,
      },
    },
  };
}

/** Returns the files that it wrote. It overwrites none. */
export async function initCourse(folder: string): Promise<string[]> {
  if (existsSync(join(folder, 'course.json')))
    throw new UsageError(`${folder} already has a course.json. It was left as it is.`);
  const exercises = catalog()
    .filter((manifest) => manifest.default)
    .map((manifest) => [manifest.id, { points: pointsOf(checksOf(manifest)) }]);
  const course = {
    $schema: './course.schema.json',
    formatVersion: 1,
    edition: LATEST_EDITION,
    title: 'kmemlab',
    seedFile: 'seed.txt',
    feedback: 'full',
    exercises: Object.fromEntries(exercises) as object,
  };
  const files: [string, string | Buffer][] = [
    ['seed.txt', `${randomBytes(24).toString('hex')}\n`],
    ['course.schema.json', asJson(schemaForEditors())],
    ['.gitignore', 'node_modules\nkmemlab-*/\n'],
    githubWorkflow('course.json'),
    await kitPackageFile(),
    ['course.json', asJson(course)],
  ];
  // With no record, a later command takes none of these for its own.
  const output = new Output(folder, { record: null });
  return files.filter(([path, content]) => output.write(path, content)).map(([path]) => path);
}
