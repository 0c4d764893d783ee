// Fails if any source files import each other in a circle. Type imports and lazy imports count.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
import { fail, root } from './setup.js';

function importsOf(file) {
  return ts
    .preProcessFile(readFileSync(file, 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => join(dirname(file), fileName))
    .filter((path) => /\.tsx?$/.test(path) && existsSync(path));
}

const finished = new Set();
const circles = [];

function visit(file, trail) {
  if (trail.includes(file)) return void circles.push([...trail.slice(trail.indexOf(file)), file]);
  if (finished.has(file)) return;
  for (const imported of importsOf(file)) visit(imported, [...trail, file]);
  finished.add(file);
}

for (const folder of ['packages', 'app'].map((name) => join(root, name))) {
  for (const name of readdirSync(folder, { recursive: true }))
    if (/\.tsx?$/.test(name)) visit(join(folder, name), []);
}
const describe = (circle) => circle.map((file) => relative(root, file)).join('\n  -> ');
if (circles.length) fail(`Import circles:\n\n${circles.map(describe).join('\n\n')}`);
console.log(`No import circle in ${finished.size} files.`);
