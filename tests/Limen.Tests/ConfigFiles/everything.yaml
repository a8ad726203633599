# Gives every key of every section a value other than its default.
policySets:
  - name: Berlin
    state: monitor
    condition: Network Condition:Core equals true
    allowedProtocols: Strict
    authentication:
      - {name: Cards, state: disabled, condition: EAP-TLS, source: Cards, ifAuthFail: drop, ifUserNotFound: continue, ifProcessFail: reject}
      - {name: Default, source: Everyone}
    exceptions:
      - {name: Owned, state: monitor, condition: Owned, securityGroup: Lab}
    authorization:
      - name: Staff rule
        condition: corp:ExternalGroups equals Staff or corp:mail equals attribute(InternalUser:Email)
        profiles: [Full, PermitAccess]
      - {name: Default, profiles: Closed}
  - {name: Annex, condition: Wireless_Access}
globalExceptions:
  - {name: Cameras, condition: 'IdentityGroup:Name equals "Endpoint Identity Groups:Things:Cameras"', profiles: Closed}
conditions:
  - {name: Owned, condition: Recent and not Wired_MAB}
  - {name: Recent, condition: "EndPoints:Bought greaterThan 2026-01-01"}
networkConditions:
  - {name: Core, ofDevices: true, addresses: [192.0.2.0/24], devices: [switch1], deviceGroups: ["Floor#All"]}
  - {name: Known, macs: [0200.0000.0001]}
authorizationProfiles:
  - {name: Closed, reject: true, vlan: 99, redirect: "https://example.com/closed"}
  - name: Full
    vlan: {name: staff, tag: 1}
    dacl: four
    ipv6Dacl: six
    acl: local
    airespaceAcl: air
    role: staff
    redirect: {url: "https://example.com/?mac={mac}", acl: portal}
    reauthenticateSeconds: 3600
    keepConnected: false
    idleSeconds: 60
    voice: true
    items: ["Cisco:cisco-av-pair = a=b from c:d", "Radius:Filter-Id from InternalUser:Name"]
dacls:
  - {name: four, lines: [permit ip any any]}
  - {name: six, family: ipv6, lines: [permit ipv6 any any]}
allowedProtocols:
  - {name: Strict, allowed: [eapTls, lookup], preferred: eapTls, requireCryptobinding: true, requireMessageAuthenticator: true}
identitySequences:
  - {name: Everyone, stores: [corp, Internal Users], certificateProfile: Cards, breakOnStoreFail: true}
certificateProfiles:
  - {name: Cards, nameFields: [Subject - Email], store: corp}
directories:
  - name: corp
    servers: ["ldaps://ldap.example.com"]
    schema: openLdap
    baseDn: dc=example,dc=com
    bindDn: cn=limen,dc=example,dc=com
    bindPassword: {env: CORP_PASSWORD}
    userAttribute: uid
    userFilter: (objectClass=person)
    groupBaseDn: ou=groups,dc=example,dc=com
    domains: [CORP]
    ntHashAttribute: sambaNTPassword
    timeoutSeconds: 3
    attributes: [mail]
    caCertificates: |
      -----BEGIN CERTIFICATE-----
      MIIBLjCB4aADAgECAhQQylwgnrLLMoYCHgXijpxo0QR/ezAFBgMrZXAwDTELMAkG
      A1UEAwwCQ0EwHhcNMjYxMjIxMTYxNzIzWhcNMzYxMjE4MTYxNzIzWjANMQswCQYD
      VQQDDAJDQTAqMAUGAytlcAMhAJUBew0LwDDju6x8KMmCjhnEyN+gxAmleeSOOTYl
      sD5eo1MwUTAdBgNVHQ4EFgQUaO05WORqbfWN8zY+aawK078WcAowHwYDVR0jBBgw
      FoAUaO05WORqbfWN8zY+aawK078WcAowDwYDVR0TAQH/BAUwAwEB/zAFBgMrZXAD
      QQCr0BWcbCaN8wp59xxAi1YtjHSepDhURC8i/I9UoLoF18Zy17nYdFsesrtKg1xF
      G4mUhgQpJu3t9KOzZWtL2jAE
      -----END CERTIFICATE-----
securityGroups:
  - {name: Lab, value: 100}
ancPolicies:
  - {name: Bounce, actions: [portBounce, quarantine]}
postureRequirements:
  - {name: Healthy, appliesTo: [group/Things, profile/Things, logicalProfile/Things, Kiosk], checks: [patched], grace: 36h}
logicalProfiles:
  - {name: Things, profiles: [Kiosk], classes: [Sensor]}
profiles:
  - name: Kiosk
    parent: Things
    minimumCertainty: 20
    checks:
      - {clue: host-name, operator: startsWith, values: [kiosk-, till-], certainty: 20}
  - {name: Things, class: Sensor, generic: true}
userGroups:
  - {name: Staff, description: Everyone on the payroll}
endpointGroups:
  - {name: Cameras, parent: Things}
  - {name: Things}
deviceGroups:
  - {name: "Floor#All#First"}
customAttributes:
  - {name: Bought, kind: date}
devices:
  - name: switch1
    networks: [192.0.2.0/24, "2001:db8::1"]
    excluded: [192.0.2.1]
    sharedSecret: {env: SWITCH1_SECRET}
    vendor: aruba
    coaPort: 1701
    requireMessageAuthenticator: false
    groups: ["Floor#All#First"]
  - {name: router1, networks: 198.51.100.1, withoutRadius: true, groups: []}
