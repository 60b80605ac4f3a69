# Replicas that keep their assets in an S3 bucket, and so need no volume. Push the image to a registry of yours
# and name it below, and fill in the ConfigMap. Then:
#     kubectl create secret generic frusta \
#         --from-literal=tokens=site:write:...,metrics:render:... --from-literal=url-key=... \
#         --from-literal=access-key-id=... --from-literal=secret-access-key=...
#     kubectl apply -f server/deploy/kubernetes.yaml
# If your assets are on a volume, first move them with `frusta copy`: see docs/assets.md.
apiVersion: v1
kind: ConfigMap
metadata:
  name: frusta
data:
  FRUSTA_ASSET_STORE: s3://BUCKET/frusta
  AWS_REGION: us-east-1
  AWS_ENDPOINT_URL: "" # the store's address, unless it is Amazon's
  FRUSTA_TRUSTED_PROXIES: "" # the addresses of your ingress, such as 10.42.0.0/16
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
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: frustad
          image: frusta:1.1.0
          ports:
            - {name: http, containerPort: 8080}
          envFrom:
            - configMapRef: {name: frusta}
          env:
            - name: FRUSTA_TOKENS
              valueFrom:
                secretKeyRef: {name: frusta, key: tokens}
            - name: FRUSTA_URL_KEY
              valueFrom:
                secretKeyRef: {name: frusta, key: url-key, optional: true}
            - name: AWS_ACCESS_KEY_ID
              valueFrom:
                secretKeyRef: {name: frusta, key: access-key-id}
            - name: AWS_SECRET_ACCESS_KEY
              valueFrom:
                secretKeyRef: {name: frusta, key: secret-access-key}
          resources: # frustad sizes its workers and its memory from the limits
            requests: {cpu: "2", memory: 2Gi}
            limits: {cpu: "2", memory: 2Gi}
          readinessProbe: # it does not follow the bucket, as cached assets render while that is down
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
          startupProbe: # frustad waits up to five seconds for the bucket before it listens
            httpGet: {path: /healthz, port: http}
            periodSeconds: 1
            failureThreshold: 30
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
