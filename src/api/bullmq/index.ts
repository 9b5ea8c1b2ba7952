export { type Cluster, type ClusterOptions, createCluster } from './cluster.js';
export { type ClusterWorker, startWorker, type WorkerOptions } from './worker.js';
