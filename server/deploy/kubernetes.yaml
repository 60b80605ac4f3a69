# Push the image to a registry of yours and name it below. Then:
#     kubectl create secret generic frusta --from-literal=token=...
#     kubectl apply -f server/deploy/kubernetes.yaml
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: frusta-assets
spec:
  accessModes: [ReadWriteMany] # every replica mounts it
  resources:
    requests:
      storage: 12Gi
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: frusta
spec:
  selector:
    matchLabels: {app: frusta}
  strategy:
    rollingUpdate: {maxUnavailable: 0}
  template:
    metadata:
      labels: {app: frusta}
    spec:
      # Otherwise the Service below would put FRUSTA_PORT=tcp://... among the variables.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 70 # the pause below, twice --timeout, and a little
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: frustad
          image: frusta:1.1.0
          ports:
            - {name: http, containerPort: 8080}
          env:
            - {name: FRUSTA_ASSET_DIR, value: /var/lib/frusta/assets}
            - {name: FRUSTA_ASSET_QUOTA, value: 10G}
            - name: FRUSTA_TOKEN
              valueFrom:
                secretKeyRef: {name: frusta, key: token}
          resources: # frustad sizes its workers and its memory from the limits
            requests: {cpu: "2", memory: 2Gi}
            limits: {cpu: "2", memory: 2Gi}
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          lifecycle:
            preStop: # lets the Service drop the pod before it starts to refuse requests
              exec:
                command: [sleep, "5"]
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: assets, mountPath: /var/lib/frusta}
      volumes:
        - name: assets
          persistentVolumeClaim: {claimName: frusta-assets}
---
apiVersion: v1
kind: Service
metadata:
  name: frusta
spec:
  selector: {app: frusta}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: frusta
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: frusta}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: frusta
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: frusta}
