package test

const gimbalScenario = "../examples/scenarios/gimbal.yaml"
