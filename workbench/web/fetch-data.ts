/** One of the kit's compressed files. `kit` is the address of any file beside it. */
export async function fetchData(name: string, kit: string): Promise<Response> {
  const { ok, status, body } = await fetch(new URL(`${name}.bin`, kit));
  if (!ok || !body) throw new Error(`${name} could not be fetched (status ${status})`);
  // Given this type, a browser compiles WebAssembly while it arrives.
  const headers = { 'Content-Type': name.endsWith('.wasm') ? 'application/wasm' : 'application/json' };
  return new Response(body.pipeThrough(new DecompressionStream('gzip')), { headers });
}
