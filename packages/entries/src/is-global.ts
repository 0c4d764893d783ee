import { is } from '../../is/src/index.ts';

Object.assign(globalThis, { is });
