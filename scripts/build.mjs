// Builds everything that the package ships into dist/.
