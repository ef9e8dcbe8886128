// node run_page.mjs PAGE REQUEST: calls pages/PAGE.js's default export in headless Chromium with
// the JSON in REQUEST, and prints its answer. The page finds the working folder under /files/.
import fs from 'node:fs';
import http from 'node:http';
import os from 'node:os';
import path from 'node:path';
import {createRequire} from 'node:module';
import {fileURLToPath} from 'node:url';

const [name, request] = process.argv.slice(2);
const packages = path.resolve(process.env.BURNISH_PACKAGES);
const puppeteer = createRequire(path.join(packages, 'package.json'))('puppeteer-core');

const FOLDERS = {
  pages: fileURLToPath(new URL('pages', import.meta.url)),
  node_modules: path.join(packages, 'node_modules'),
  files: process.cwd(),
};
const TYPES = {'.js': 'text/javascript', '.mjs': 'text/javascript', '.wasm': 'application/wasm'};
const IMPORTS = {
  'three': '/node_modules/three/build/three.module.js',
  'three/addons/': '/node_modules/three/examples/jsm/',
};

function serve({url}, response) {
  const [, top, ...rest] = path.posix.normalize(decodeURIComponent(url.split('?')[0])).split('/');
  if (!top) {
    response.setHeader('Content-Type', 'text/html');
    return response.end(`<script type="importmap">${JSON.stringify({imports: IMPORTS})}</script>`);
  }
  const file = Object.hasOwn(FOLDERS, top) && path.join(FOLDERS[top], ...rest);
  if (!file || !fs.statSync(file, {throwIfNoEntry: false})?.isFile())
    return response.writeHead(top == 'favicon.ico' ? 204 : 404).end();
  response.setHeader('Content-Type', TYPES[path.extname(file)] ?? 'application/octet-stream');
  response.end(fs.readFileSync(file));
}

const server = http.createServer(serve);
await new Promise(listening => server.listen(0, '127.0.0.1', listening));
const profile = fs.mkdtempSync(path.join(os.tmpdir(), 'burnish-chromium-'));
const browser = await puppeteer.launch({
  executablePath: process.env.BURNISH_CHROMIUM,
  userDataDir: profile,
  protocolTimeout: 600_000,
  args: [
    '--use-angle=swiftshader', '--enable-unsafe-swiftshader', // WebGL without a GPU
    '--disable-quic', '--no-first-run', '--disable-background-networking',
    '--disable-component-update', '--disable-sync', '--no-proxy-server',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []), // Chromium refuses root otherwise
  ],
});
try {
  const page = await browser.newPage(), errors = [];
  page.on('pageerror', error => errors.push(error.message));
  page.on('console', message => {
    if (message.type() == 'error' || /GL_INVALID|INVALID_(VALUE|OPERATION|ENUM)/.test(message.text()))
      errors.push(message.text());
  });
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  const answer = await page.evaluate(
    async (name, request) => (await import(`/pages/${name}.js`)).default(request),
    name, JSON.parse(request));
  console.log(JSON.stringify({answer, errors}));
} finally {
  await browser.close();
  server.close();
  fs.rmSync(profile, {recursive: true, force: true});
}
