# promtool test rules deploy/prometheus/alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a missed scrape is forgiven, an outage is not
    interval: 1m
    input_series:
      - series: up{instance="trm:8080", job="dispatcher"}
        values: 1 0 1 1 0x5
    alert_rule_test:
      - {eval_time: 2m, alertname: DispatcherDown, exp_alerts: []}
      - {eval_time: 4m, alertname: DispatcherDown, exp_alerts: []}
      - eval_time: 6m
        alertname: DispatcherDown
        exp_alerts:
          - exp_labels: {severity: critical, job: dispatcher, instance: "trm:8080"}
            exp_annotations:
              summary: trm:8080 does not answer; no flight is getting a belt
              runbook: docs/runbook.md#dispatcherdown

  - name: the job has lost its targets
    interval: 1m
    input_series:
      - series: up{instance="trm:8080", job="dispatcher"}
        values: 1x5 stale
    alert_rule_test:
      - {eval_time: 5m, alertname: DispatcherNotScraped, exp_alerts: []}
      - eval_time: 12m
        alertname: DispatcherNotScraped
        exp_alerts:
          - exp_labels: {severity: critical, job: dispatcher}
            exp_annotations:
              summary: Prometheus has no dispatcher to scrape
              runbook: docs/runbook.md#dispatchernotscraped

  - name: one restart is routine, three are not
    interval: 1m
    input_series:
      - series: process_start_time_seconds{instance="trm:8080", job="dispatcher"}
        values: 1 2 2 2 3 4
    alert_rule_test:
      - {eval_time: 3m, alertname: DispatcherRestarting, exp_alerts: []}
      - eval_time: 5m
        alertname: DispatcherRestarting
        exp_alerts:
          - exp_labels: {severity: warning, job: dispatcher, instance: "trm:8080"}
            exp_annotations:
              summary: trm:8080 keeps restarting
              runbook: docs/runbook.md#dispatcherrestarting

  - name: compiling is forgiven, and a lost broker has its own alert
    interval: 1m
    input_series:
      - series: dispatcher_ready{instance="trm:8080", job="dispatcher"}
        values: 0x20
      - series: dispatcher_broker_connected{instance="trm:8080", job="dispatcher"}
        values: 1x9 0x10
    alert_rule_test:
      - {eval_time: 3m, alertname: DispatcherNotReady, exp_alerts: []}
      - eval_time: 6m
        alertname: DispatcherNotReady
        exp_alerts:
          - exp_labels: {severity: warning, job: dispatcher, instance: "trm:8080"}
            exp_annotations:
              summary: trm:8080 has not been ready for 5 minutes
              runbook: docs/runbook.md#dispatchernotready
      - {eval_time: 18m, alertname: DispatcherNotReady, exp_alerts: []}

  - name: a broker that restarts is forgiven
    interval: 1m
    input_series:
      - series: dispatcher_broker_connected{instance="trm:8080", job="dispatcher"}
        values: 1 0 1 0x5
    alert_rule_test:
      - {eval_time: 2m, alertname: BrokerDisconnected, exp_alerts: []}
      - eval_time: 5m
        alertname: BrokerDisconnected
        exp_alerts:
          - exp_labels: {severity: critical, job: dispatcher, instance: "trm:8080"}
            exp_annotations:
              summary: trm:8080 cannot reach the broker; displays are going stale
              runbook: docs/runbook.md#brokerdisconnected

  - name: the broker denies the plan
    interval: 1m
    input_series:
      - series: dispatcher_fault{instance="trm:8080", job="dispatcher", kind="publishing"}
        values: 0 1 0 1x9
      - series: dispatcher_ready{instance="trm:8080", job="dispatcher"}
        values: 1 0 1 0x9
      - series: dispatcher_broker_connected{instance="trm:8080", job="dispatcher"}
        values: 1x12
    alert_rule_test:
      - {eval_time: 1m, alertname: PublishRefused, exp_alerts: []}
      - eval_time: 4m
        alertname: PublishRefused
        exp_alerts:
          - exp_labels: {severity: critical, job: dispatcher, instance: "trm:8080", kind: publishing}
            exp_annotations:
              summary: The broker refuses what trm:8080 publishes
              runbook: docs/runbook.md#publishrefused
      - {eval_time: 11m, alertname: DispatcherNotReady, exp_alerts: []}

  - name: two daemons share a client id
    interval: 1m
    input_series:
      - series: dispatcher_fault{instance="trm:8080", job="dispatcher", kind="clash"}
        values: 0 1 0 1x9
      - series: dispatcher_ready{instance="trm:8080", job="dispatcher"}
        values: 1 0 1 0x9
      - series: dispatcher_broker_connected{instance="trm:8080", job="dispatcher"}
        values: 1 0 1 0x9
    alert_rule_test:
      - {eval_time: 1m, alertname: ClientIdClash, exp_alerts: []}
      - eval_time: 4m
        alertname: ClientIdClash
        exp_alerts:
          - exp_labels: {severity: critical, job: dispatcher, instance: "trm:8080", kind: clash}
            exp_annotations:
              summary: trm:8080 keeps being thrown off the broker, likely by a client with its id
              runbook: docs/runbook.md#clientidclash
      - {eval_time: 11m, alertname: BrokerDisconnected, exp_alerts: []}

  - name: the leader dies, the standby takes over, and later it loses the database
    interval: 1m
    input_series:
      - series: up{instance="a:8080", job="dispatcher"}
        values: 1x9 0x30
      - series: dispatcher_build_info{instance="a:8080", job="dispatcher", airport="TRM"}
        values: 1x9 stale
      - series: dispatcher_role{instance="a:8080", job="dispatcher", role="leader"}
        values: 1x9 stale
      - series: dispatcher_build_info{instance="b:8080", job="dispatcher", airport="TRM"}
        values: 1x40
      - series: dispatcher_role{instance="b:8080", job="dispatcher", role="leader"}
        values: 0x9 1x19 0x10
      - series: dispatcher_role{instance="b:8080", job="dispatcher", role="standby"}
        values: 1x9 0x19 1x10
      - series: dispatcher_fault{instance="b:8080", job="dispatcher", kind="standby"}
        values: 1x9 0x19 1x10
      - series: dispatcher_ready{instance="b:8080", job="dispatcher"}
        values: 0x9 1x19 0x10
      - series: dispatcher_feed_age_seconds{instance="b:8080", job="dispatcher"}
        values: 90000x9 5x30
      - series: dispatcher_standbys{instance="b:8080", job="dispatcher"}
        values: 0x40
    alert_rule_test:
      - {eval_time: 8m, alertname: DispatcherNotReady, exp_alerts: []}
      - {eval_time: 8m, alertname: FeedSilent, exp_alerts: []}
      - {eval_time: 8m, alertname: NoLeader, exp_alerts: []}
      - {eval_time: 8m, alertname: NoStandby, exp_alerts: []}
      - {eval_time: 20m, alertname: DispatcherDown, exp_alerts: []}
      - eval_time: 20m
        alertname: NoStandby
        exp_alerts:
          - exp_labels: {severity: warning, job: dispatcher, instance: "b:8080"}
            exp_annotations:
              summary: b:8080 has no standby that could take over
              runbook: docs/runbook.md#nostandby
      - eval_time: 33m
        alertname: NoLeader
        exp_alerts:
          - exp_labels: {severity: critical, job: dispatcher, airport: TRM}
            exp_annotations:
              summary: No daemon is seen to lead TRM
              runbook: docs/runbook.md#noleader
      - eval_time: 33m
        alertname: DispatcherDown
        exp_alerts:
          - exp_labels: {severity: critical, job: dispatcher, instance: "a:8080"}
            exp_annotations:
              summary: a:8080 does not answer; no flight is getting a belt
              runbook: docs/runbook.md#dispatcherdown

  - name: one takeover is routine, three are not
    interval: 1m
    input_series:
      - series: dispatcher_takeovers_total{instance="a:8080", job="dispatcher"}
        values: 0 1 1 1 2 3 4
    alert_rule_test:
      - {eval_time: 3m, alertname: LeaderFlapping, exp_alerts: []}
      - eval_time: 6m
        alertname: LeaderFlapping
        exp_alerts:
          - exp_labels: {severity: warning, job: dispatcher, instance: "a:8080"}
            exp_annotations:
              summary: a:8080 keeps losing and taking the lead
              runbook: docs/runbook.md#leaderflapping

  - name: writes fail
    interval: 1m
    input_series:
      - series: dispatcher_fault{instance="trm:8080", job="dispatcher", kind="storage"}
        values: 0 0 1 1 1 0
    alert_rule_test:
      - {eval_time: 1m, alertname: StorageFailing, exp_alerts: []}
      - eval_time: 3m
        alertname: StorageFailing
        exp_alerts:
          - exp_labels: {severity: critical, job: dispatcher, instance: "trm:8080", kind: storage}
            exp_annotations:
              summary: trm:8080 cannot write its journal; the plan stands still
              runbook: docs/runbook.md#storagefailing
      - {eval_time: 5m, alertname: StorageFailing, exp_alerts: []}

  - name: the disk fills
    interval: 1m
    input_series:
      - series: dispatcher_state_free_bytes{instance="trm:8080", job="dispatcher"}
        values: 2e9x9 9e8x9
    alert_rule_test:
      - {eval_time: 9m, alertname: DiskFilling, exp_alerts: []}
      - eval_time: 16m
        alertname: DiskFilling
        exp_alerts:
          - exp_labels: {severity: warning, job: dispatcher, instance: "trm:8080"}
            exp_annotations:
              summary: trm:8080 has under 1 GiB left for its state
              runbook: docs/runbook.md#diskfilling

  - name: the journal was repaired
    interval: 1m
    input_series:
      - series: dispatcher_fault{instance="trm:8080", job="dispatcher", kind="database"}
        values: 0 1 0
    alert_rule_test:
      - {eval_time: 0m, alertname: DatabaseRepaired, exp_alerts: []}
      - eval_time: 1m
        alertname: DatabaseRepaired
        exp_alerts:
          - exp_labels: {severity: warning, job: dispatcher, instance: "trm:8080", kind: database}
            exp_annotations:
              summary: trm:8080 found its journal damaged and made it anew
              runbook: docs/runbook.md#databaserepaired
      - {eval_time: 2m, alertname: DatabaseRepaired, exp_alerts: []}

  - name: the clock jumped
    interval: 1m
    input_series:
      - series: dispatcher_fault{instance="trm:8080", job="dispatcher", kind="clock"}
        values: 0 1 0
    alert_rule_test:
      - {eval_time: 0m, alertname: ClockJumped, exp_alerts: []}
      - eval_time: 1m
        alertname: ClockJumped
        exp_alerts:
          - exp_labels: {severity: warning, job: dispatcher, instance: "trm:8080", kind: clock}
            exp_annotations:
              summary: trm:8080 saw the system clock jump
              runbook: docs/runbook.md#clockjumped
      - {eval_time: 2m, alertname: ClockJumped, exp_alerts: []}

  - name: the airport file changed
    interval: 1m
    input_series:
      - series: dispatcher_fault{instance="trm:8080", job="dispatcher", kind="airport"}
        values: 0 1 0
    alert_rule_test:
      - {eval_time: 0m, alertname: AirportFileChanged, exp_alerts: []}
      - eval_time: 1m
        alertname: AirportFileChanged
        exp_alerts:
          - exp_labels: {severity: warning, job: dispatcher, instance: "trm:8080", kind: airport}
            exp_annotations:
              summary: trm:8080 lost assignments to a changed airport file
              runbook: docs/runbook.md#airportfilechanged
      - {eval_time: 2m, alertname: AirportFileChanged, exp_alerts: []}

  - name: silence while flights are due, until the broker is the cause
    interval: 1m
    input_series:
      - series: dispatcher_feed_age_seconds{instance="trm:8080", job="dispatcher"}
        values: 0+60x30
      - series: dispatcher_fault{instance="trm:8080", job="dispatcher", kind="feed"}
        values: 0x15 1x15
      - series: dispatcher_flights{instance="trm:8080", job="dispatcher", state="planned"}
        values: 4x30
      - series: dispatcher_broker_connected{instance="trm:8080", job="dispatcher"}
        values: 1x24 0x5
    alert_rule_test:
      - {eval_time: 15m, alertname: FeedSilent, exp_alerts: []}
      - eval_time: 18m
        alertname: FeedSilent
        exp_alerts:
          - exp_labels: {severity: critical, job: dispatcher, instance: "trm:8080"}
            exp_annotations:
              summary: trm:8080 hears nothing from the arrivals feed
              runbook: docs/runbook.md#feedsilent
      - {eval_time: 28m, alertname: FeedSilent, exp_alerts: []}

  - name: a night without flights is quiet, for 8 hours
    interval: 1m
    input_series:
      - series: dispatcher_feed_age_seconds{instance="trm:8080", job="dispatcher"}
        values: 0+60x500
      - series: dispatcher_fault{instance="trm:8080", job="dispatcher", kind="feed"}
        values: 1x500
      - series: dispatcher_flights{instance="trm:8080", job="dispatcher", state="planned"}
        values: 0x500
    alert_rule_test:
      - {eval_time: 7h, alertname: FeedSilent, exp_alerts: []}
      - eval_time: 8h5m
        alertname: FeedSilent
        exp_alerts:
          - exp_labels: {severity: critical, job: dispatcher, instance: "trm:8080"}
            exp_annotations:
              summary: trm:8080 hears nothing from the arrivals feed
              runbook: docs/runbook.md#feedsilent

  - name: one bad event is forgiven, a stream of them is not
    interval: 1m
    input_series:
      - series: dispatcher_events_total{instance="trm:8080", job="dispatcher", type="eta", outcome="rejected"}
        values: 0x5 1x14 2+1x10
    alert_rule_test:
      - {eval_time: 19m, alertname: EventsRejected, exp_alerts: []}
      - eval_time: 25m
        alertname: EventsRejected
        exp_alerts:
          - exp_labels: {severity: warning, job: dispatcher, instance: "trm:8080"}
            exp_annotations:
              summary: trm:8080 is rejecting events
              runbook: docs/runbook.md#eventsrejected

  - name: events go in and no plan comes out
    interval: 1m
    input_series:
      - series: dispatcher_events_total{instance="trm:8080", job="dispatcher", type="eta", outcome="applied"}
        values: 0+2x20
      - series: dispatcher_event_to_plan_seconds_count{instance="trm:8080", job="dispatcher"}
        values: 0+1x9 9x10
    alert_rule_test:
      - {eval_time: 10m, alertname: PlanStuck, exp_alerts: []}
      - eval_time: 18m
        alertname: PlanStuck
        exp_alerts:
          - exp_labels: {severity: critical, job: dispatcher, instance: "trm:8080"}
            exp_annotations:
              summary: trm:8080 takes in events but does not plan them
              runbook: docs/runbook.md#planstuck

  - name: no events, no plans
    interval: 1m
    input_series:
      - series: dispatcher_events_total{instance="trm:8080", job="dispatcher", type="eta", outcome="applied"}
        values: 7x20
      - series: dispatcher_event_to_plan_seconds_count{instance="trm:8080", job="dispatcher"}
        values: 7x20
    alert_rule_test:
      - {eval_time: 18m, alertname: PlanStuck, exp_alerts: []}

  - name: plans turn slow
    interval: 1m
    input_series:
      - series: dispatcher_event_to_plan_seconds_bucket{instance="trm:8080", job="dispatcher", le="1.0"}
        values: 0+10x20 200x30
      - series: dispatcher_event_to_plan_seconds_bucket{instance="trm:8080", job="dispatcher", le="2.0"}
        values: 0+10x50
      - series: dispatcher_event_to_plan_seconds_bucket{instance="trm:8080", job="dispatcher", le="+Inf"}
        values: 0+10x50
    alert_rule_test:
      - {eval_time: 20m, alertname: PlanSlow, exp_alerts: []}
      - eval_time: 40m
        alertname: PlanSlow
        exp_alerts:
          - exp_labels: {severity: warning, job: dispatcher, instance: "trm:8080"}
            exp_annotations:
              summary: trm:8080 takes over a second from event to plan
              runbook: docs/runbook.md#planslow

  - name: the search stays broken
    interval: 1m
    input_series:
      - series: dispatcher_fault{instance="trm:8080", job="dispatcher", kind="search"}
        values: 0 1 0 1x5
    alert_rule_test:
      - {eval_time: 2m, alertname: SearchFailing, exp_alerts: []}
      - eval_time: 5m
        alertname: SearchFailing
        exp_alerts:
          - exp_labels: {severity: warning, job: dispatcher, instance: "trm:8080"}
            exp_annotations:
              summary: trm:8080 has a failing search; belts come from the simple rule
              runbook: docs/runbook.md#searchfailing

  - name: the search fails now and then
    interval: 1m
    input_series:
      - series: dispatcher_fault{instance="trm:8080", job="dispatcher", kind="search"}
        values: 0x10
      - series: dispatcher_searches_total{instance="trm:8080", job="dispatcher", outcome="failed"}
        values: 0+1x10
    alert_rule_test:
      - {eval_time: 1m, alertname: SearchFailing, exp_alerts: []}
      - eval_time: 8m
        alertname: SearchFailing
        exp_alerts:
          - exp_labels: {severity: warning, job: dispatcher, instance: "trm:8080"}
            exp_annotations:
              summary: trm:8080 has a failing search; belts come from the simple rule
              runbook: docs/runbook.md#searchfailing

  - name: a flight has no belt
    interval: 1m
    input_series:
      - series: dispatcher_flights{instance="trm:8080", job="dispatcher", state="planned"}
        values: 9x9
      - series: dispatcher_flights{instance="trm:8080", job="dispatcher", state="unassigned"}
        values: 0x3 1x5
    alert_rule_test:
      - {eval_time: 3m, alertname: FlightsUnassigned, exp_alerts: []}
      - eval_time: 6m
        alertname: FlightsUnassigned
        exp_alerts:
          - exp_labels: {severity: critical, job: dispatcher, instance: "trm:8080", state: unassigned}
            exp_annotations:
              summary: trm:8080 has flights that no open belt may take
              runbook: docs/runbook.md#flightsunassigned

  - name: a full belt is allowed, an overflowing one is not
    interval: 1m
    input_series:
      - series: dispatcher_carousel_peak_fill_ratio{instance="trm:8080", job="dispatcher", carousel="4"}
        values: 1x14 1.2x15
    alert_rule_test:
      - {eval_time: 20m, alertname: CarouselOverflowing, exp_alerts: []}
      - eval_time: 26m
        alertname: CarouselOverflowing
        exp_alerts:
          - exp_labels: {severity: warning, job: dispatcher, instance: "trm:8080", carousel: "4"}
            exp_annotations:
              summary: trm:8080 predicts more bags than carousel 4 holds
              runbook: docs/runbook.md#carouseloverflowing

  - name: trips stay late
    interval: 1m
    input_series:
      - series: dispatcher_plan_violation_seconds{instance="trm:8080", job="dispatcher", kind="late_infeed"}
        values: 0x14 120x15
    alert_rule_test:
      - {eval_time: 20m, alertname: PlanBreaksLimits, exp_alerts: []}
      - eval_time: 26m
        alertname: PlanBreaksLimits
        exp_alerts:
          - exp_labels: {severity: warning, job: dispatcher, instance: "trm:8080", kind: late_infeed}
            exp_annotations:
              summary: trm:8080 has no plan within its limits (late_infeed)
              runbook: docs/runbook.md#planbreakslimits
