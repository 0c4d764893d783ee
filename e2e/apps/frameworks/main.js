import { createPinia } from 'pinia';
import { mount } from 'svelte';
import { createApp } from 'vue';
import Basket from './Basket.svelte';
import Counter from './Counter.vue';

createApp(Counter).use(createPinia()).mount('#vue');
mount(Basket, { target: document.querySelector('#svelte') });
globalThis.worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
