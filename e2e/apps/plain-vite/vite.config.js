import holdfast from 'holdfast/vite';

export default { base: '/app/', plugins: [holdfast()], worker: { format: 'es' } };
