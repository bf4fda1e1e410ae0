param token string
param location string
param tags object
param principalId string

var stageQueues = ['pair-circuits', 'jobs', 'pair-results', 'calibrations']

// For the user's own consumers. The app only sends to these.
var outputQueues = ['drift-alerts']

var sender = '69a216fc-b8fb-44d8-bc22-1f3c2cd27a39'
var receiver = '4f6d3b9b-027b-4f4c-9142-0e5a2a2247e0'

// Basic has no duplicate detection.
resource bus 'Microsoft.ServiceBus/namespaces@2024-01-01' = {
  name: 'sb-spam-${token}'
  location: location
  tags: tags
  sku: { name: 'Standard', tier: 'Standard' }
  properties: {
    disableLocalAuth: true
    minimumTlsVersion: '1.2'
  }
}

resource queues 'Microsoft.ServiceBus/namespaces/queues@2024-01-01' = [
  for name in concat(stageQueues, outputQueues): {
    parent: bus
    name: name
    properties: {
      // The app records a dead letter in its sweep on this delivery, so the two numbers must agree.
      maxDeliveryCount: 5
      lockDuration: 'PT5M'
      defaultMessageTimeToLive: 'P14D'
      deadLetteringOnMessageExpiration: true
      requiresDuplicateDetection: true
      duplicateDetectionHistoryTimeWindow: contains(outputQueues, name) ? 'P1D' : 'PT10M'
    }
  }
]

resource sends 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  scope: bus
  name: guid(bus.id, principalId, sender)
  properties: {
    principalId: principalId
    principalType: 'ServicePrincipal'
    roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', sender)
  }
}

resource receives 'Microsoft.Authorization/roleAssignments@2022-04-01' = [
  for (name, index) in stageQueues: {
    scope: queues[index]
    name: guid(bus.id, name, principalId, receiver)
    properties: {
      principalId: principalId
      principalType: 'ServicePrincipal'
      roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', receiver)
    }
  }
]

output host string = split(split(bus.properties.serviceBusEndpoint, '/')[2], ':')[0]
