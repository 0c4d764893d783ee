// Three libraries as a user would run them: traced whole, with their main classes watched in place and a listener on.
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { buildSync } from 'esbuild';
import { onViolation, watch } from 'holdfast';
import 'holdfast/internal/trace';
import { traceFile } from '../dist/trace/src/index.js';
import { race, ratio, timed } from './measure.js';

const require = createRequire(import.meta.url);

const WORK = {
  yjs: {
    classes: (Y) => [
      [Y.Doc, (doc) => doc.share.size >= 0],
      [Y.Text, (text) => text._length >= 0],
      [Y.Array, (list) => list._length >= 0],
      [Y.Map, (map) => map._map.size >= 0],
    ],
    size: 3000,
    run(Y, steps) {
      const docs = [1, 2].map((clientID) => Object.assign(new Y.Doc(), { clientID }));
      for (let step = 0; step < steps; step++) {
        const [doc, other] = step % 2 ? docs : docs.toReversed();
        const text = doc.getText(`t${step >> 9}`);
        text.insert((step * 31) % (text.length + 1), `w${step}`);
        if (step % 5 === 0) text.delete(step % text.length, 1);
        doc.getMap('m').set(`k${step % 50}`, step);
        if (step % 7 === 0) doc.getArray('a').push([new Y.Map([['step', step]])]);
        if (step % 999 === 0) Y.applyUpdate(other, Y.encodeStateAsUpdate(doc, Y.encodeStateVector(other)));
      }
      return docs.map((doc) => Y.encodeStateAsUpdate(doc).length);
    },
  },

  graphology: {
    classes: ({ default: Graph }) => [[Graph, (graph) => graph._edges.size === graph._directedSize]],
    size: 20_000,
    run({ default: Graph }, nodes) {
      const graph = new Graph({ type: 'directed' });
      for (let node = 0; node < nodes; node++) {
        graph.addNode(node, { visits: 0 });
        for (const step of [1, 7, 31]) if (node >= step) graph.mergeEdge(node, node - step, { weight: step });
      }
      let weight = 0;
      graph.forEachNode((node) => graph.forEachOutEdge(node, (_, edge) => (weight += edge.weight)));
      for (let node = 0; node < nodes; node++) {
        if (node % 10) graph.updateNodeAttribute(node, 'visits', (visits) => visits + graph.degree(node));
        else graph.dropNode(node);
      }
      return [weight, graph.order, graph.size];
    },
  },

  three: {
    classes: ({ Object3D, BufferGeometry, Material }) => [
      [Object3D, (object) => object.parent !== object && object.scale.x !== 0],
      [BufferGeometry, (geometry) => geometry.drawRange.start >= 0],
      [Material, (material) => material.opacity <= 1],
    ],
    size: 1000,
    run({ Scene, Group, Mesh, BoxGeometry, MeshBasicMaterial, Box3, Raycaster, Vector3 }, count) {
      const [scene, geometry, material] = [new Scene(), new BoxGeometry(), new MeshBasicMaterial()];
      const meshes = Array.from({ length: count }, (_, index) => {
        if (index % 25 === 0) scene.add(new Group());
        const mesh = new Mesh(geometry, material);
        mesh.position.set(index % 40, index % 7, index % 11);
        scene.children.at(-1).add(mesh);
        return mesh;
      });
      const ray = new Raycaster(new Vector3(-5, 0, 0), new Vector3(1, 0, 0));
      let hits = 0;
      for (let frame = 0; frame < 60; frame++) {
        for (const mesh of meshes) mesh.rotateY(0.01);
        scene.updateMatrixWorld();
        hits += ray.intersectObject(scene).length;
      }
      return [hits, new Box3().setFromObject(scene).max.x];
    },
  },
};

/** A copy of a library, with the function that does its work, both as `transform` leaves them. */
function load(name, transform) {
  const { outputFiles } = buildSync({
    stdin: {
      contents: `import * as library from '${name}'; export { library }; export const { run } = { ${WORK[name].run} };`,
      resolveDir: import.meta.dirname,
    },
    bundle: true,
    write: false,
    format: 'cjs',
    platform: 'node',
    mainFields: ['module', 'main'],
  });
  const module = {};
  // A second copy would complain of the first.
  for (const mark of ['__ $YJS$ __', '__THREE__']) delete globalThis[mark];
  compileFunction(transform(outputFiles[0].text, `${name}.js`), ['module', 'require'], {
    filename: `${name}.js`,
  })(module, require);
  return module.exports;
}

onViolation(({ message }) => {
  console.error(message);
  process.exitCode = 1;
});

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WORK)) {
  const { classes, size } = WORK[name];
  const plain = load(name, (code) => code);
  const watched = load(
    name,
    (code, file) => traceFile(code, { file, loadRuntime: false, warn: console.warn }).code,
  );
  let checks = 0;
  for (const [type, test] of classes(watched.library))
    watch(type, { inPlace: true, invariants: { sound: (instance) => (checks++, test(instance)) } });

  for (const amount of [size, 10 * size]) {
    const contender = ({ run, library }) =>
      timed(
        async () => {
          const answer = run(library, amount);
          // The checks that were put off are part of the cost.
          await new Promise(setImmediate);
          return answer;
        },
        // Each round starts with the full allowance for recording, which is the costliest case.
        { prepare: () => new Promise((resolve) => setTimeout(() => resolve(globalThis.gc()), 1000)) },
      );
    const times = await race(
      `${name}, size ${amount.toLocaleString('en')}`,
      'ms',
      { plain: contender(plain), watched: contender(watched) },
      5,
    );
    ratio('watched, traced and heard / plain', times.watched, times.plain, { atMost: 3 });
  }
  if (checks < size) throw new Error(`The rules of ${name} ran only ${checks} times`);
}
