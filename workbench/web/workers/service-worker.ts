/** Keeps the site for use offline. */

/** `bundle web` puts it before this script. */
declare const offline: { version: string; files: string[] };

interface WorkerEvent {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

/** TypeScript's own types for a service worker cannot stand beside those for a page. */
const scope = self as unknown as {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void;
};

const ROOT = scope.registration.scope;
const PREFIX = `kmemlab ${ROOT} `;
const cacheName = PREFIX + offline.version;
/** On a network that neither works nor fails. */
const PATIENCE_MS = 4000;

async function install(): Promise<void> {
  const cache = await caches.open(cacheName);
  await cache.addAll(
    offline.files.map((file) => new Request(file, { cache: file === 'index.html' ? 'no-cache' : 'default' })),
  );
  await scope.skipWaiting();
}

/** The version before this one stays, for a tab that still has it open. */
async function activate(): Promise<void> {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== cacheName);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await scope.clients.claim();
}

/** The newest page if it can be had, and otherwise the one that goes with the stored files. */
async function page(request: Request): Promise<Response> {
  const fresh = fetch(request, { cache: 'no-cache' });
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fresh, late]).catch(() => undefined);
  if (response && response.status < 500) return response;
  const stored = await caches.match('index.html', { cacheName });
  // A host may have redirected, and such a response cannot answer a navigation as it is.
  return stored ? new Response(stored.body, stored) : fresh;
}

scope.addEventListener('install', (event) => event.waitUntil(install()));
scope.addEventListener('activate', (event) => event.waitUntil(activate()));
scope.addEventListener('fetch', (event) => {
  const { request } = event;
  const path = request.url.startsWith(ROOT)
    ? request.url.slice(ROOT.length).replace(/[?#].*/, '')
    : undefined;
  if (path === '' || path === 'index.html') event.respondWith(page(request));
  else if (path?.startsWith('kit-'))
    event.respondWith(caches.match(request, { ignoreVary: true }).then((stored) => stored ?? fetch(request)));
});

export {};
