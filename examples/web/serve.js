// Serves the example page, the built package and the precipitation grid on this machine alone.
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
};

function fileFor(path) {
  if (path === '/precipitation.json')
    return new URL('../data/annual-precip.json', import.meta.resolve('vega-datasets'));
  if (path.startsWith('/ndreduce/'))
    return new URL(`.${path.slice('/ndreduce'.length)}`, import.meta.resolve('ndreduce'));
  return new URL(path === '/' ? './index.html' : `.${path}`, import.meta.url);
}

/** Starts the server, sending `headers` with every file, and gives it with its address. */
export async function serve(port = 0, headers = {}) {
  const server = createServer(async (request, response) => {
    try {
      // Parsing the URL has already resolved any `..` in it.
      const file = fileFor(new URL(request.url, 'http://localhost').pathname);
      const body = await readFile(file);
      response
        .writeHead(200, {
          'content-type': TYPES[extname(file.pathname)] ?? 'text/plain',
          ...headers,
        })
        .end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve, reject) =>
    server.once('error', reject).listen(port, '127.0.0.1', resolve),
  );
  return { server, url: `http://127.0.0.1:${server.address().port}/` };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { url } = await serve(Number(process.env.PORT ?? 8080)).catch((error) => {
    // Any free port will do, unless one was asked for.
    if (error.code !== 'EADDRINUSE' || process.env.PORT) throw error;
    return serve();
  });
  console.log(`Open ${url}`);
}
