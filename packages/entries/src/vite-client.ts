export { connectToVite } from '../../vite/src/client/index.ts';
