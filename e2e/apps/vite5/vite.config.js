import holdfast from 'holdfast/vite';

export default { plugins: [holdfast()] };
