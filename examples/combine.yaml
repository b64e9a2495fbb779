# The combine harvester of Manshin and Manshina 2019, example 4.
# From the paper: the tree, the repair costs, the target and the duty.
# Illustrative: every `life`. The paper gives none, so do not design with these figures.
name: Combine harvester
target: {reliability: 0.8, at: 1 year}
duty: {days_per_year: 100, hours_per_day: 21.6}
root:
  id: combine
  children:
    - {id: "1", name: Header, repair_cost: 200000, life: {type: weibull, shape: 2, scale: 15000, unit: h}}
    - {id: "2", name: Running gear, repair_cost: 300000, life: {type: weibull, shape: 2, scale: 20000, unit: h}}
    - {id: "3", name: Controls, repair_cost: 120000, life: {type: exponential, mean: 70000, unit: h}}
    - id: "4"
      name: Threshing group
      repair_cost: 500000
      children:
        - {id: "4.1", repair_cost: 150000, life: {type: weibull, shape: 2, scale: 30000, unit: h}}
        - id: "4.2"
          name: Cleaning unit
          repair_cost: 350000
          children:
            - {id: "4.2.1", repair_cost: 120000, life: {type: weibull, shape: 3, scale: 30000, unit: h}}
            - id: "4.2.2"
              name: Fan
              repair_cost: 80000
              children:
                - {id: "4.2.2.1", repair_cost: 15000, life: {type: weibull, shape: 3, scale: 45000, unit: h}}
                - {id: "4.2.2.2", repair_cost: 5000, life: {type: weibull, shape: 3, scale: 32000, unit: h}}
                - id: "4.2.2.3"
                  name: Fan shaft assembly
                  repair_cost: 60000
                  children:
                    - id: "4.2.2.3.1"
                      name: V-belt
                      repair_cost: 7000
                      life: {type: weibull, shape: 4, scale: 25000, unit: h}
                    - id: "4.2.2.3.2"
                      name: Pulley
                      repair_cost: 10000
                      life:
                        type: wear
                        limit: 0.23 mm
                        process:
                          initial: {type: normal, mean: 20, std: 4, unit: um}
                          rate: {type: normal, mean: 0.05, std: 0.01, unit: um/h}
                    - id: "4.2.2.3.3"
                      name: Shaft
                      repair_cost: 30000
                      life: {type: lognormal, median: 60000, sigma_lg: 0.3, unit: h}
                    - id: "4.2.2.3.4"
                      name: Bearing, pulley side
                      repair_cost: 8000
                      life:
                        type: rolling_bearing
                        kind: ball
                        dynamic_rating: 32.5 kN
                        regimes: [{load: 2.8 kN, speed: 900 rpm, share: 1}]
                    - id: "4.2.2.3.5"
                      name: Bearing, far side
                      repair_cost: 5000
                      life:
                        type: rolling_bearing
                        kind: ball
                        dynamic_rating: 32.5 kN
                        regimes: [{load: 2 kN, speed: 900 rpm, share: 1}]
            - {id: "4.2.3", repair_cost: 50000, life: {type: weibull, shape: 3, scale: 24000, unit: h}}
            - {id: "4.2.4", repair_cost: 100000, life: {type: weibull, shape: 3, scale: 30000, unit: h}}
    - {id: "5", name: Engine, repair_cost: 150000, life: {type: weibull, shape: 1.5, scale: 25000, unit: h}}
    - {id: "6", name: Chopper, repair_cost: 50000, life: {type: weibull, shape: 2, scale: 8000, unit: h}}
