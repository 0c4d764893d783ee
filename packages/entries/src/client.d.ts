/** Mounts the panel, for a framework that has no index.html. The Vite plugin provides it. */
declare module 'virtual:holdfast' {}
