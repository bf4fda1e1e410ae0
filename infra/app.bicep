param token string
param location string
param tags object
param identityId string
param clientId string
param blobEndpoint string
param tableEndpoint string
param packageContainer string
param busHost string
param vaultName string
param webhookFormat string
param insightsConnection string
param calibrationRetentionDays int
param countsRetentionDays int

resource plan 'Microsoft.Web/serverfarms@2024-11-01' = {
  name: 'plan-spam-${token}'
  location: location
  tags: tags
  kind: 'functionapp'
  sku: { name: 'FC1', tier: 'FlexConsumption' }
  properties: { reserved: true }
}

resource app 'Microsoft.Web/sites@2024-11-01' = {
  name: 'func-spam-${token}'
  location: location
  tags: union(tags, { 'azd-service-name': 'pipeline' })
  kind: 'functionapp,linux'
  identity: { type: 'UserAssigned', userAssignedIdentities: { '${identityId}': {} } }
  properties: {
    serverFarmId: plan.id
    httpsOnly: true
    keyVaultReferenceIdentity: identityId
    functionAppConfig: {
      runtime: { name: 'dotnet-isolated', version: '10.0' }
      scaleAndConcurrency: {
        instanceMemoryMB: 4096
        maximumInstanceCount: 40
        // The host and the worker each hold every body, so four of the largest take 1.6 GB.
        triggers: { http: { perInstanceConcurrency: 4 } }
      }
      deployment: {
        storage: {
          type: 'blobContainer'
          value: '${blobEndpoint}${packageContainer}'
          authentication: { type: 'UserAssignedIdentity', userAssignedIdentityResourceId: identityId }
        }
      }
    }
    siteConfig: {
      minTlsVersion: '1.2'
      appSettings: [
        { name: 'AzureWebJobsStorage__blobServiceUri', value: blobEndpoint }
        { name: 'AzureWebJobsStorage__tableServiceUri', value: tableEndpoint }
        { name: 'AzureWebJobsStorage__credential', value: 'managedidentity' }
        { name: 'AzureWebJobsStorage__clientId', value: clientId }
        { name: 'ServiceBus__fullyQualifiedNamespace', value: busHost }
        { name: 'ServiceBus__credential', value: 'managedidentity' }
        { name: 'ServiceBus__clientId', value: clientId }
        { name: 'FUNCTIONS_REQUEST_BODY_SIZE_LIMIT', value: '200000000' }
        { name: 'IBM_QUANTUM_API_KEY', value: '@Microsoft.KeyVault(VaultName=${vaultName};SecretName=ibm-quantum-api-key)' }
        { name: 'IBM_QUANTUM_INSTANCE', value: '@Microsoft.KeyVault(VaultName=${vaultName};SecretName=ibm-quantum-instance)' }
        { name: 'SPAM_WEBHOOK_URL', value: '@Microsoft.KeyVault(VaultName=${vaultName};SecretName=spam-webhook-url)' }
        { name: 'SPAM_WEBHOOK_SECRET', value: '@Microsoft.KeyVault(VaultName=${vaultName};SecretName=spam-webhook-secret)' }
        { name: 'SPAM_WEBHOOK_FORMAT', value: webhookFormat }
        { name: 'SPAM_CALIBRATION_RETENTION_DAYS', value: string(calibrationRetentionDays) }
        { name: 'SPAM_COUNTS_RETENTION_DAYS', value: string(countsRetentionDays) }
        { name: 'APPLICATIONINSIGHTS_CONNECTION_STRING', value: insightsConnection }
        { name: 'APPLICATIONINSIGHTS_AUTHENTICATION_STRING', value: 'ClientId=${clientId};Authorization=AAD' }
      ]
    }
  }
}

output name string = app.name
output host string = app.properties.defaultHostName
