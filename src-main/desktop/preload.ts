import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { Bridge, Notice } from './api.js';

const bridge: Bridge = {
  request: (name, ...args) => ipcRenderer.invoke('request', name, ...args),
  drop: (files) =>
    ipcRenderer.invoke(
      'drop',
      files.map((file) => webUtils.getPathForFile(file)),
    ),
  listen(listener) {
    ipcRenderer.on('notice', (_, notice: Notice) => {
      listener(notice);
    });
  },
};

contextBridge.exposeInMainWorld('resolvent', bridge);
