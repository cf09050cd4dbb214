blueprint:
  name: EdgeHar fall alert
  description: >-
    Notifies a phone when an alert is raised, and keeps doing so until it is acknowledged.
    Also notifies when the device goes silent or its sensor stops working, since it then cannot report a fall.
  domain: automation
  homeassistant:
    min_version: 2024.11.0
  input:
    alert:
      name: Fall alert
      selector:
        entity:
          filter: { integration: mqtt, domain: binary_sensor, device_class: safety }
    problem:
      name: Sensor problem
      selector:
        entity:
          filter: { integration: mqtt, domain: binary_sensor, device_class: problem }
    notifier:
      name: Notification action
      description: The phone's own action, such as notify.mobile_app_my_phone.
      selector:
        text:
    patience:
      name: Silence before notifying
      default: { minutes: 2 }
      selector:
        duration:

# Nothing here waits, so no trigger can be held up by another.
mode: parallel

variables:
  alert: !input alert
  problem: !input problem
  notifier: !input notifier
  wearer: "{{ device_attr(alert, 'name_by_user') or device_attr(alert, 'name') }}"

triggers:
  - { id: alert, trigger: state, entity_id: !input alert, to: "on" }
  # A second fall, or a call for help, while the alert is still raised.
  - { id: alert, trigger: state, entity_id: !input alert, attribute: incident }
  # A reminder, which also covers an alert raised while Home Assistant was down.
  - { id: alert, trigger: time_pattern, minutes: "/2" }
  - { id: silent, trigger: state, entity_id: !input problem, to: unavailable, for: !input patience }
  - { id: silent, trigger: time_pattern, hours: "/1" }
  - { id: problem, trigger: state, entity_id: !input problem, to: "on", for: !input patience }

actions:
  - choose:
      - conditions: "{{ trigger.id == 'alert' and is_state(alert, 'on') }}"
        sequence:
          - action: "{{ notifier }}"
            data:
              title: >-
                {{ {'button': 'Call for help', 'test': 'Test alert'}.get(state_attr(alert, 'cause'), 'Fall') }}: {{ wearer }}
              message: Check on them, then press Acknowledge.
              data:
                tag: "{{ alert }}"
                # Android
                ttl: 0
                priority: high
                channel: alarm_stream
                # iOS
                push:
                  sound: { name: default, critical: 1, volume: 1.0 }
      - conditions: "{{ trigger.id == 'silent' and is_state(problem, 'unavailable') }}"
        sequence:
          - action: "{{ notifier }}"
            data:
              title: "{{ wearer }} has gone silent"
              message: A fall would not be reported. Check its battery and Wi-Fi.
      - conditions: "{{ trigger.id == 'problem' }}"
        sequence:
          - action: "{{ notifier }}"
            data:
              title: "{{ wearer }} has a problem"
              message: "{{ state_attr(problem, 'problem') }}"
