export { connectToVite } from '../../vite-client/src/index.ts';
