import { element } from '../../grader/report/script/dom';

/** In steps a second. */
const SPEEDS = [1, 4, 30, 300, 3000];
/** The first speed is the slowest that ends within this many seconds. */
const LONGEST_SHOW = 45;

/** Play, pause, step and scrub. */
export class Transport {
  readonly root: HTMLElement;
  private readonly slider: HTMLInputElement;
  private readonly speed = element('select', { ariaLabel: 'Speed' });
  private readonly toggle = element(
    'button',
    { type: 'button', className: 'play', onclick: () => this.playOrPause() },
    'Play',
  );
  private frame?: number;

  constructor(
    private readonly last: number,
    private readonly onSeek: (step: number) => void,
  ) {
    this.slider = element('input', {
      type: 'range',
      min: '0',
      max: String(last),
      value: '0',
      ariaLabel: 'Step',
    });
    this.slider.addEventListener('input', () => this.go(this.step));
    this.speed.append(...SPEEDS.map((speed) => new Option(`${speed} a second`, String(speed))));
    this.speed.value = String(SPEEDS.find((speed) => last / speed <= LONGEST_SHOW) ?? SPEEDS.at(-1));
    const stepper = (text: string, ariaLabel: string, by: number): HTMLElement =>
      element(
        'button',
        { type: 'button', ariaLabel, title: ariaLabel, onclick: () => this.go(this.step + by) },
        text,
      );
    this.root = element(
      'p',
      { className: 'transport' },
      stepper('←', 'Back', -1),
      this.toggle,
      stepper('→', 'Forward', 1),
      this.slider,
      this.speed,
    );
  }

  get step(): number {
    return this.slider.valueAsNumber;
  }

  get isAtEnd(): boolean {
    return this.step === this.last;
  }

  get isPlaying(): boolean {
    return this.frame !== undefined;
  }

  go(step: number): void {
    this.pause();
    this.seek(step);
  }

  private seek(step: number): void {
    this.slider.valueAsNumber = Math.max(0, Math.min(this.last, step));
    this.onSeek(this.step);
  }

  pause(): void {
    if (this.frame !== undefined) cancelAnimationFrame(this.frame);
    this.frame = undefined;
    this.toggle.textContent = 'Play';
  }

  /** By the clock, so a slow computer skips pictures and keeps the pace. */
  private playOrPause(): void {
    if (this.isPlaying) return this.pause();
    if (this.isAtEnd) this.seek(0);
    let [position, before] = [this.step, performance.now()];
    const advance = (): void => {
      const now = performance.now();
      // A tab in the background gets no frames, and goes on from where it was.
      position += (Math.min(now - before, 250) / 1000) * Number(this.speed.value);
      before = now;
      if (position >= this.last) return this.go(this.last);
      if (Math.floor(position) !== this.step) this.seek(Math.floor(position));
      this.frame = requestAnimationFrame(advance);
    };
    this.toggle.textContent = 'Pause';
    this.frame = requestAnimationFrame(advance);
  }
}
