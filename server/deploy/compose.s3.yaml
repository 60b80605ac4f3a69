# Laid over compose.yaml, this keeps the assets in an S3 bucket. Set the variables below in the shell. Then:
#     docker compose -f server/deploy/compose.yaml -f server/deploy/compose.s3.yaml up --build
x-replica: &replica
  environment:
    FRUSTA_ASSET_DIR: ""
    FRUSTA_ASSET_STORE: ${FRUSTA_ASSET_STORE:?name a bucket, as s3://BUCKET/PREFIX}
    AWS_ENDPOINT_URL: # as the containers reach it; leave it unset for Amazon
    AWS_REGION:
    AWS_ACCESS_KEY_ID:
    AWS_SECRET_ACCESS_KEY:
    AWS_SESSION_TOKEN:

services:
  one: *replica
  two: *replica
