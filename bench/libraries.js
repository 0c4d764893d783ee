// Three libraries as a user would run them: traced whole, with their main classes watched in place and a listener on.
import { deepStrictEqual, ok } from 'node:assert';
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
    breakRule: (Y) => Object.assign(new Y.Doc().getText(), { _length: -5 }).insert(0, 'a'),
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
    breakRule: ({ default: Graph }) => Object.assign(new Graph(), { _directedSize: 1 }).addNode(1),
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
    breakRule: ({ Material }) => new Material().setValues({ opacity: 2 }),
    size: 500,
    // Ten seconds of animation, with what the renderer does for each frame before it draws.
    run(three, count) {
      const [scene, geometry, material] = [
        new three.Scene(),
        new three.BoxGeometry(),
        new three.MeshBasicMaterial(),
      ];
      const meshes = Array.from({ length: count }, (_, index) => {
        if (index % 25 === 0) scene.add(new three.Group());
        const mesh = new three.Mesh(geometry, material);
        mesh.position.set((index % 41) - 20, (index % 7) - 3, -30 - (index % 53));
        scene.children.at(-1).add(mesh);
        return mesh;
      });
      const camera = new three.PerspectiveCamera();
      const frustum = new three.Frustum().setFromProjectionMatrix(camera.projectionMatrix);
      const ray = new three.Raycaster(new three.Vector3(), new three.Vector3(0, 0, -1));
      let [hits, drawn] = [0, 0];
      for (let frame = 0; frame < 600; frame++) {
        for (const mesh of meshes) mesh.rotateY(0.01);
        scene.updateMatrixWorld();
        const visible = meshes.filter((mesh) => frustum.intersectsObject(mesh));
        for (const { modelViewMatrix, normalMatrix, matrixWorld } of visible)
          normalMatrix.getNormalMatrix(
            modelViewMatrix.multiplyMatrices(camera.matrixWorldInverse, matrixWorld),
          );
        drawn += visible.sort(
          (a, b) => a.modelViewMatrix.elements[14] - b.modelViewMatrix.elements[14],
        ).length;
        if (frame % 6 === 0) hits += ray.intersectObject(scene).length;
      }
      return [hits, drawn];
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

const heard = [];
onViolation((violation) => heard.push(violation));

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WORK)) {
  const { classes, size, breakRule } = WORK[name];
  const plain = load(name, (code) => code);
  const watched = load(
    name,
    (code, file) => traceFile(code, { file, loadRuntime: false, warn: console.warn }).code,
  );
  for (const [type, sound] of classes(watched.library))
    watch(type, { inPlace: true, mode: 'report', invariants: { sound } });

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
        { prepare: () => new Promise((resolve) => setTimeout(resolve, 1000)) },
      );
    const times = await race(
      `${name}, size ${amount.toLocaleString('en')}`,
      'ms',
      { plain: contender(plain), watched: contender(watched) },
      5,
    );
    ratio('watched, traced and heard / plain', times.watched, times.plain, { atMost: 3 });
  }
  // The figures mean something only if a broken rule is found.
  deepStrictEqual(heard, []);
  breakRule(watched.library);
  await new Promise(setImmediate);
  ok(heard.splice(0).length > 0, `No rule of ${name} is checked`);
}
