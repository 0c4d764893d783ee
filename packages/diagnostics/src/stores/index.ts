export { reduxEnhancer } from './redux.ts';
export { zustandMiddleware } from './zustand.ts';
