# Checkpoints, savepoints, high-availability data and models. Every pod mounts it.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: reusecast
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 100Gi
