param token string
param location string
param tags object
param principalId string
param deployerId string

var stageQueues = ['pair-circuits', 'jobs', 'pair-results', 'calibrations']

// For the user's own consumers. The app only sends to these.
var outputQueues = ['drift-alerts']

var receiver = '4f6d3b9b-027b-4f4c-9142-0e5a2a2247e0'
var owner = '090c5cfd-751d-490a-894a-3ce6f1109419'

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

// A role on a queue alone may never wake an idle app. Only an owner sees a queue's length, and without that the app
// gains one instance at a time. An owner may also send and receive.
resource owns 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  scope: bus
  name: guid(bus.id, principalId, owner)
  properties: {
    principalId: principalId
    principalType: 'ServicePrincipal'
    roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', owner)
  }
}

// For the alerts, and for the stages' dead letters.
resource deployerReceives 'Microsoft.Authorization/roleAssignments@2022-04-01' = if (!empty(deployerId)) {
  scope: bus
  name: guid(bus.id, deployerId, receiver)
  properties: {
    principalId: deployerId
    roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', receiver)
  }
}

output host string = split(split(bus.properties.serviceBusEndpoint, '/')[2], ':')[0]
