import { defineConfig } from 'vitest/config';

export default defineConfig({
  plugins: [],
});
