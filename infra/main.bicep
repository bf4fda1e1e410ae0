targetScope = 'subscription'

@description('The azd environment. It names the resource group.')
@minLength(1)
@maxLength(64)
param environmentName string

@description('A region that offers the Flex Consumption plan.')
param location string

@description('Days after which calibrations are thinned to one a week, for devices without a retention; 0 keeps them all.')
@minValue(0)
@maxValue(36500)
param calibrationRetentionDays int = 0

@description('Days after which a sweep loses its counts, for devices without a retention; 0 keeps them for ever.')
@minValue(0)
@maxValue(36500)
param countsRetentionDays int = 0

@description('The form of drift digests; empty tells it from the webhook. Its address and secret go in the Key Vault.')
@allowed(['', 'cloudevents', 'slack', 'teams'])
param webhookFormat string = ''

@description('Whoever deploys, who may then write the secrets and read the queues; empty grants nothing.')
param deployerId string = ''

var token = uniqueString(subscription().id, environmentName, location)
var tags = { 'azd-env-name': environmentName }

resource group 'Microsoft.Resources/resourceGroups@2025-04-01' = {
  name: 'rg-${environmentName}'
  location: location
  tags: tags
}

module identity 'identity.bicep' = {
  scope: group
  params: { token: token, location: location, tags: tags }
}

module storage 'storage.bicep' = {
  scope: group
  params: {
    token: token
    location: location
    tags: tags
    principalId: identity.outputs.principalId
  }
}

module bus 'servicebus.bicep' = {
  scope: group
  params: {
    token: token
    location: location
    tags: tags
    principalId: identity.outputs.principalId
    deployerId: deployerId
  }
}

module vault 'vault.bicep' = {
  scope: group
  params: {
    token: token
    location: location
    tags: tags
    principalId: identity.outputs.principalId
    deployerId: deployerId
  }
}

module monitoring 'monitoring.bicep' = {
  scope: group
  params: { token: token, location: location, tags: tags, principalId: identity.outputs.principalId }
}

module app 'app.bicep' = {
  scope: group
  params: {
    token: token
    location: location
    tags: tags
    identityId: identity.outputs.id
    clientId: identity.outputs.clientId
    blobEndpoint: storage.outputs.blobEndpoint
    tableEndpoint: storage.outputs.tableEndpoint
    packageContainer: storage.outputs.packageContainer
    busHost: bus.outputs.host
    vaultName: vault.outputs.name
    webhookFormat: webhookFormat
    insightsConnection: monitoring.outputs.connectionString
    calibrationRetentionDays: calibrationRetentionDays
    countsRetentionDays: countsRetentionDays
  }
}

output API_URL string = 'https://${app.outputs.host}/api/v1'
output FUNCTION_APP string = app.outputs.name
output KEY_VAULT string = vault.outputs.name
output SERVICE_BUS string = bus.outputs.host
