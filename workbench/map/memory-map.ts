/** One picture of a machine's memory, which plays a film. It needs a browser. */
import { element } from '../../grader/report/script/dom';
import type { Viewer } from '../../grader/report/script/viewer';
import type { Film } from '../../harness/map/film';
import { Moment } from '../../harness/map/moment';
import { describeStep, inspect, type Place } from '../../harness/map/words';
import { CLOSE_UP_FRAMES, CloseUpView, ZoneView } from './frames-view';
import { Inks } from './inks';
import { Inspector } from './inspector';
import { Legend } from './legend';
import type { Scene, View } from './scene';
import { Timeline } from './timeline';
import { Transport } from './transport';
import { WindowView } from './window-view';

/** A shorter film is followed better call by call than as a curve. */
const STEPS_FOR_A_TIMELINE = 100;

export class MemoryMap {
  readonly transport: Transport;
  private readonly moment: Moment;
  private readonly views: View[];
  private readonly timeline?: Timeline;
  private readonly call = element('code');
  private readonly news = element('span', { className: 'news' });
  private readonly now = element('p', { className: 'now', role: 'status' }, this.call, this.news);
  private readonly listeners = new AbortController();
  private readonly resizes = new ResizeObserver(() => this.drawIfResized());
  private inks: Inks;
  private width = 0;
  private place?: Place;
  private only?: Scene['only'];

  /** A viewer of the same calls moves with the map, and moves it. */
  constructor(
    private readonly root: HTMLElement,
    film: Film,
    viewer?: Viewer,
  ) {
    const moment = (this.moment = new Moment(film));
    const transport = (this.transport = new Transport(film.steps.length - 1, (step) => {
      moment.seek(step);
      viewer?.showCall(step);
      this.draw();
    }));
    if (viewer) viewer.onMove = (step) => transport.go(step);
    const inspector = new Inspector((place) => this.change(() => (this.place = place)));
    const choose = (place: Place): void => {
      inspector.fillIn(place);
      this.change(() => (this.place = place));
    };
    if (film.hasOrders && film.steps.length > STEPS_FOR_A_TIMELINE)
      this.timeline = new Timeline(moment, (step) => transport.go(step));
    const isLarge = moment.zones.some(({ zone }) => zone.endPfn - zone.startPfn > CLOSE_UP_FRAMES);
    const picture = [
      new Legend(film, (kind) => this.change(() => (this.only = this.only === kind ? undefined : kind))),
      ...(film.root === undefined ? [] : [new WindowView(moment, choose)]),
      ...moment.zones.map((frames) => new ZoneView(frames, choose)),
    ];
    const details = [
      ...(isLarge ? [new CloseUpView(choose)] : []),
      inspector,
      ...(this.timeline ? [this.timeline] : []),
    ];
    this.views = [...picture, ...details];
    const group = (className: string, views: View[]): HTMLElement =>
      element('div', { className }, ...views.map((view) => view.root));
    root.classList.add('map');
    root.replaceChildren(
      element('div', { className: 'head' }, transport.root, this.now),
      group('picture', picture),
      group('details', details),
    );
    this.inks = new Inks(root);
    const { signal } = this.listeners;
    matchMedia('(prefers-color-scheme: dark)').addEventListener(
      'change',
      () => this.change(() => (this.inks = new Inks(root))),
      { signal },
    );
    this.resizes.observe(root);
  }

  private change(make: () => void): void {
    make();
    this.draw();
  }

  /** Drawing changes the height, which the observer must not see while it reports. */
  private drawIfResized(): void {
    if (this.root.clientWidth === 0) this.transport.pause();
    if (this.root.clientWidth !== this.width) requestAnimationFrame(() => this.draw());
    this.width = this.root.clientWidth;
  }

  private draw(): void {
    const { moment, inks, only, place } = this;
    if (this.root.clientWidth === 0) return;
    const { step, film, changes } = moment;
    this.now.ariaLive = this.transport.isPlaying ? 'off' : 'polite';
    this.call.textContent = `${step}/${film.steps.length - 1}  ${film.steps[step]}`;
    this.news.textContent = describeStep(moment);
    const chosen = place === undefined ? undefined : inspect(moment, place);
    for (const view of this.views)
      view.draw({ moment, inks, only, chosen, changed: [...changes.taken, ...changes.freed] });
  }

  close(): void {
    this.transport.pause();
    this.timeline?.close();
    this.listeners.abort();
    this.resizes.disconnect();
  }
}
