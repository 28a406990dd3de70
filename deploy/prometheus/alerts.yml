# Each alert has an entry in docs/runbook.md, and cases in alerts.test.yml.
groups:
  - name: dispatcher-daemon
    rules:
      - alert: DispatcherDown
        expr: |
          up{job="dispatcher"} == 0
          unless on (job, instance) (
            last_over_time(dispatcher_build_info[7d])
            and on (job, airport) (dispatcher_build_info and on (job, instance) dispatcher_role{role="leader"} == 1)
          )
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer; no flight is getting a belt"
          runbook: docs/runbook.md#dispatcherdown

      - alert: DispatcherNotScraped
        expr: absent(up{job="dispatcher"})
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Prometheus has no dispatcher to scrape"
          runbook: docs/runbook.md#dispatchernotscraped

      - alert: DispatcherRestarting
        expr: changes(process_start_time_seconds{job="dispatcher"}[15m]) >= 3
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} keeps restarting"
          runbook: docs/runbook.md#dispatcherrestarting

      - alert: DispatcherNotReady
        expr: |
          dispatcher_ready == 0
          unless on (job, instance) dispatcher_broker_connected == 0
          unless on (job, instance) dispatcher_fault{kind=~"storage|publishing|clash|standby"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has not been ready for 5 minutes"
          runbook: docs/runbook.md#dispatchernotready

      - alert: BrokerDisconnected
        expr: |
          dispatcher_broker_connected == 0
          unless on (job, instance) dispatcher_fault{kind=~"clash|standby"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot reach the broker; displays are going stale"
          runbook: docs/runbook.md#brokerdisconnected

      - alert: PublishRefused
        expr: dispatcher_fault{kind="publishing"} == 1
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "The broker refuses what {{ $labels.instance }} publishes"
          runbook: docs/runbook.md#publishrefused

      - alert: ClientIdClash
        expr: dispatcher_fault{kind="clash"} == 1
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} keeps being thrown off the broker, likely by a client with its id"
          runbook: docs/runbook.md#clientidclash

      - alert: StorageFailing
        expr: dispatcher_fault{kind="storage"} == 1
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot write its journal; the plan stands still"
          runbook: docs/runbook.md#storagefailing

      - alert: DiskFilling
        expr: dispatcher_state_free_bytes < 1024 ^ 3
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has under 1 GiB left for its state"
          runbook: docs/runbook.md#diskfilling

      - alert: DatabaseRepaired
        expr: dispatcher_fault{kind="database"} == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} found its journal damaged and made it anew"
          runbook: docs/runbook.md#databaserepaired

      - alert: ClockJumped
        expr: dispatcher_fault{kind="clock"} == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} saw the system clock jump"
          runbook: docs/runbook.md#clockjumped

      - alert: AirportFileChanged
        expr: dispatcher_fault{kind="airport"} == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} lost assignments to a changed airport file"
          runbook: docs/runbook.md#airportfilechanged

  - name: dispatcher-standby
    rules:
      - alert: NoLeader
        expr: |
          max by (job, airport) (dispatcher_build_info and on (job, instance) dispatcher_role{role="standby"} == 1)
          unless on (job, airport) (dispatcher_build_info and on (job, instance) dispatcher_role{role="leader"} == 1)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "No daemon is seen to lead {{ $labels.airport }}"
          runbook: docs/runbook.md#noleader

      - alert: NoStandby
        expr: dispatcher_standbys == 0 and on (job, instance) dispatcher_role{role="leader"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has no standby that could take over"
          runbook: docs/runbook.md#nostandby

      - alert: LeaderFlapping
        expr: increase(dispatcher_takeovers_total[15m]) >= 3
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} keeps losing and taking the lead"
          runbook: docs/runbook.md#leaderflapping

  - name: dispatcher-feed
    rules:
      - alert: FeedSilent
        expr: |
          (
            dispatcher_feed_age_seconds
            and on (job, instance) dispatcher_fault{kind="feed"} == 1
            and on (job, instance) dispatcher_flights > 0
            or dispatcher_feed_age_seconds > 8 * 3600
          )
          unless on (job, instance) dispatcher_broker_connected == 0
          unless on (job, instance) dispatcher_role{role="standby"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} hears nothing from the arrivals feed"
          runbook: docs/runbook.md#feedsilent

      - alert: EventsRejected
        expr: sum by (job, instance) (increase(dispatcher_events_total{outcome="rejected"}[15m])) >= 3
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is rejecting events"
          runbook: docs/runbook.md#eventsrejected

  - name: dispatcher-planning
    rules:
      - alert: PlanStuck
        expr: |
          sum by (job, instance) (increase(dispatcher_events_total{outcome="applied"}[5m])) > 0
          and on (job, instance) increase(dispatcher_event_to_plan_seconds_count[5m]) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} takes in events but does not plan them"
          runbook: docs/runbook.md#planstuck

      - alert: PlanSlow
        expr: histogram_quantile(0.95, rate(dispatcher_event_to_plan_seconds_bucket[10m])) > 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} takes over a second from event to plan"
          runbook: docs/runbook.md#planslow

      - alert: SearchFailing
        expr: |
          max by (job, instance) (dispatcher_fault{kind="search"}) == 1
          or sum by (job, instance) (increase(dispatcher_searches_total{outcome="failed"}[10m])) >= 3
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has a failing search; belts come from the simple rule"
          runbook: docs/runbook.md#searchfailing

      - alert: FlightsUnassigned
        expr: dispatcher_flights{state="unassigned"} > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has flights that no open belt may take"
          runbook: docs/runbook.md#flightsunassigned

      - alert: CarouselOverflowing
        expr: dispatcher_carousel_peak_fill_ratio > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} predicts more bags than carousel {{ $labels.carousel }} holds"
          runbook: docs/runbook.md#carouseloverflowing

      - alert: PlanBreaksLimits
        expr: dispatcher_plan_violation_seconds > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has no plan within its limits ({{ $labels.kind }})"
          runbook: docs/runbook.md#planbreakslimits
