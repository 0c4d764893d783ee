import { is } from 'holdfast';

interface Person {
  name: string;
  born: Date;
}

function greet(name: Person['name'], born: unknown): void {
  is.valid(is.string, is.date, [name, born]);
}

greet('Neo', '1971-09-13');

const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
worker.onmessage = ({ data }) => document.querySelector('output')!.append(`worker: ${data}. `);

document.querySelector('button')!.onclick = async () => {
  const { countNotes } = await import('./notes.ts');
  document.querySelector('output')!.append(`page: ${await countNotes()}. `);
  worker.postMessage('count');
};
