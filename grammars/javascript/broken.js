const names = ["Ada", "Grace"];

names.forEach((name) => {
  console.log(`Hello, ${name}`);
};
