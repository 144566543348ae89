import { contextBridge, ipcRenderer } from 'electron';
import type { Bridge, Notice } from './api.js';

const bridge: Bridge = {
  request: (name, ...args) => ipcRenderer.invoke('request', name, ...args),
  listen(listener) {
    ipcRenderer.on('notice', (_, notice: Notice) => {
      listener(notice);
    });
  },
};

contextBridge.exposeInMainWorld('resolvent', bridge);
