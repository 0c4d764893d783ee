import react from '@vitejs/plugin-react';
import holdfast from 'holdfast/vite';

export default { plugins: [react(), holdfast()] };
