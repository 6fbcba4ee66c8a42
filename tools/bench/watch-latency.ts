import { execSync, spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadCourse } from '../../grader/course/course';
import { writeHandout } from '../../grader/publish/handout';
import { mistakesOf, referenceOf, withMistake } from '../../grader/verify/samples';

const WARM_UPS = 2;

/** Seconds from each save of a buddy.ts with another mistake to the screen that shows it. */
export async function watchLatencies(folder: string, saves: number): Promise<number[]> {
  writeHandout(folder, loadCourse());
  execSync('npm ci --prefer-offline', { cwd: folder, stdio: 'ignore' });
  const watch = spawn(process.execPath, ['lab', 'watch', 'buddy'], { cwd: folder });
  const nextScreen = (): Promise<unknown> => new Promise((resolve) => watch.stdout.once('data', resolve));
  await nextScreen();
  const seconds: number[] = [];
  for (const mistake of mistakesOf('buddy').slice(-saves - WARM_UPS)) {
    // Type errors arrive on a screen of their own.
    await new Promise((resolve) => setTimeout(resolve, 1500));
    watch.stdout.read();
    const [screen, started] = [nextScreen(), performance.now()];
    writeFileSync(join(folder, 'exercises', 'buddy', 'buddy.ts'), withMistake(referenceOf('buddy'), mistake));
    await screen;
    seconds.push((performance.now() - started) / 1000);
  }
  watch.stdin.end('q');
  return seconds.slice(WARM_UPS);
}
