# realtime-lean with 10,000 SKUs, so that few pods hold any one of them.
extends: realtime-lean
demand: {skus: 10000}
